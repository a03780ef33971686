"""A rule is one declaration: the search, the bound, decomposition and other solvers all follow it."""

import numpy as np
import pytest
import scipy.sparse as sp
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from fleetplan.data.synthetic import generate
from fleetplan.models.errors import InfeasibleError
from fleetplan.models.fam import model as fam
from fleetplan.models.fam.blocks import Rows, Slack
from fleetplan.models.fam.pyomo_model import to_pyomo
from fleetplan.models.fam.variables import ground, taken
from tests.judging import with_settings
from tests.models.tiny import leg_profits, model_of, random_scenario, solved


def declare(monkeypatch, rule):
    monkeypatch.setattr(fam, "RULES", [*fam.RULES, rule])


@pytest.mark.parametrize("how", [{"method": "fam"}, {"method": "sdm"}, {"solver": "appsi_highs"}])
@pytest.mark.parametrize(("least", "most"), [(5, np.inf), (-np.inf, 1), (4, 4), (2, 3), (8, 9)])
@pytest.mark.parametrize("slack", [None, Slack(limits=("fewest", "most"))])
def test_a_new_rule_of_any_sense_is_kept(monkeypatch, how, least, most, slack):
    def flights_of_the_first_fleet(problem):
        flights = problem.by_option(np.ones((len(problem.bundle_of), 1)))
        return Rows({taken: sp.csr_array((problem.of_fleet * flights).toarray()[:1])}, least, most, slack, fleet=0)

    declare(monkeypatch, flights_of_the_first_fleet)
    scenario = random_scenario(3, rules=False, **how)
    scenario.fleets["aircraft"] = 4
    profits = [profit for plan, profit in leg_profits(scenario).items() if least <= plan.count("S") <= most]
    assert bool(profits) == (least < 8)
    if profits:
        solution = solved(scenario)
        assert (solution.profit, solution.bound) == pytest.approx((max(profits),) * 2)
    else:
        with pytest.raises(InfeasibleError, match="fewest of S falls from 8 to" if slack else "proven"):
            solved(scenario)


@pytest.mark.parametrize(("opens", "side"), [(False, {"at_most": 1}), (True, {"at_least": 1})])
def test_a_rule_that_the_derived_parts_would_get_wrong_is_refused(monkeypatch, opens, side):
    declare(monkeypatch, lambda p: Rows({ground: sp.csr_array(1.0 * (p.timelines.opens == opens)[None])}, **side))
    with pytest.raises(ValueError, match="only limit ground from above"):
        model_of(random_scenario(3, flights=12, rules=False))


def test_pyomo_gets_the_very_matrices_that_the_search_uses():
    model = model_of(with_settings(generate("demo", size=0.5, crew_margin=0.1), purity="moderate"))
    posed = to_pyomo(model)
    form = LinearStandardFormCompiler().write(posed, format=StandardFormFormat.MIXED_STANDARD_FORM, set_sense=None)
    at = [
        model.columns[next(v for v in model.variables if v.__name__ == x.parent_component().name)] for x in form.columns
    ]
    columns = [block.start + x.index() for block, x in zip(at, form.columns, strict=True)]
    rows = np.flatnonzero(abs(model.lp.matrix[:, columns]).sum(axis=1))
    assert abs(form.A - model.lp.matrix[:, columns][rows]).max() == 0
    assert list(form.rhs) == list(model.lp.row_upper[rows])
    assert [row.bound_type == 0 for row in form.rows] == list(np.isfinite(model.lp.row_lower[rows]))
    assert list(form.c.toarray().ravel()) == list(model.lp.profit[columns])
