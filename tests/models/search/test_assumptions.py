"""A rule added to the formulation that the search would silently get wrong."""

import pyomo.environ as pyo
import pytest

from fleetplan.models.fam import build_fam
from fleetplan.models.search import compiled
from tests.models.tiny import solved
from tests.support import scenario_of

FLIGHTS = [("out", "A", "B", 0, 60, {"current_fleet": "X"}), ("back", "B", "A", 120, 60, {"current_fleet": "X"})]
SCENARIO = scenario_of(FLIGHTS, [{"fleet": "X"}, {"fleet": "Y", "cost_per_departure": 1}], cyclic=False)


def add_rule(model):
    model.rule = pyo.Constraint(expr=model.x[0] <= 0)


@pytest.fixture
def solve_changed(monkeypatch):
    def solve(change):
        def build(problem):
            model = build_fam(problem)
            change(model)
            return model

        monkeypatch.setattr(compiled, "build_fam", build)
        return solved(SCENARIO)

    return solve


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (add_rule, "the component rule"),
        (lambda model: model.plane_count[1].set_value(model.x[1] >= 1), r"the >= row plane_count\[1\]"),
        (lambda model: model.plane_count[1].set_value((1, model.x[1], 2)), r"the >= row plane_count\[1\]"),
        (lambda model: model.ground[0].setub(3), r"of ground\[0\]"),
        (lambda model: model.x[1].setlb(1), r"of x\[1\]"),
        (lambda model: model.ground[0].fix(0), r"of ground\[0\]"),
        (lambda model: setattr(model.ground[0], "domain", pyo.NonNegativeIntegers), r"of ground\[0\]"),
        (lambda model: model.profit.set_value(model.profit.expr + 5), "has a constant"),
        (lambda model: model.cover[0].set_value(model.cover[0].body <= 1), "a cover row other than = 1"),
        (lambda model: model.plane_count[0].set_value(model.x[0] <= 0), "a row of plane_count"),
    ],
)
def test_what_the_search_does_not_support_is_refused(solve_changed, change, message):
    with pytest.raises(NotImplementedError, match=message):
        solve_changed(change)


def test_listing_a_new_family_of_rows_is_not_enough(solve_changed, monkeypatch):
    monkeypatch.setattr(compiled, "CONSTRAINTS", (*compiled.CONSTRAINTS, "rule"))
    with pytest.raises(NotImplementedError, match=r"the rows rule\. Extend Compiled\.fits"):
        solve_changed(add_rule)
