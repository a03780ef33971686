import threading

import pandas as pd
import pytest
from hypothesis import given

from fleetplan.data.synthetic import generate
from fleetplan.models.errors import InfeasibleError, NoPlanInTimeError
from fleetplan.models.settings import Settings
from fleetplan.models.stages.method import choose_method
from fleetplan.models.verify import check_plan
from tests.judging import with_settings
from tests.models.tiny import SEEDS, examples, leg_profits, random_scenario, solved
from tests.support import scenario_of


@pytest.fixture(scope="module")
def airline():
    return with_settings(generate("us7", size=0.1), revenue="leg", time_limit=120, gap=0.02)


@pytest.mark.parametrize("method", ["fam", "sdm"])
@examples(60)
@given(seed=SEEDS)
def test_agrees_with_brute_force_under_every_rule(method, seed):
    scenario = random_scenario(seed, method=method)
    profits = leg_profits(scenario)
    if not profits:
        with pytest.raises(InfeasibleError):
            solved(scenario)
        return
    solution = solved(scenario)
    assert solution.profit == pytest.approx(max(profits.values()))
    assert solution.profit == pytest.approx(profits[tuple(solution.assignment["fleet"])])
    assert solution.bound == pytest.approx(solution.profit)
    assert check_plan(scenario, solution.assignment).faults == ()


@pytest.mark.parametrize("rules", [{}, {"purity": "maximum"}, {"station_penalty": 500}, {"cyclic": False}])
def test_the_tuned_search_gives_a_legal_plan_within_the_gap(airline, rules):
    scenario = with_settings(airline, **rules)
    solution = solved(scenario)
    verdict = check_plan(scenario, solution.assignment)
    assert verdict.faults == ()
    assert solution.profit == pytest.approx(verdict.leg_revenue - verdict.cost - verdict.station_penalties)
    assert solution.profit <= solution.bound <= 1.02 * solution.profit


def test_fewest_aircraft():
    flights = [("a", "X", "Y", 480, 60), ("b", "Y", "X", 570, 60), ("c", "X", "Y", 660, 60), ("d", "Y", "X", 750, 60)]
    fleets = [{"fleet": "slow", "aircraft": 5, "turn_minutes": 45}, {"fleet": "quick", "aircraft": 5}]
    solution = solved(scenario_of(flights, fleets, objective="aircraft"))
    assert (solution.profit, solution.bound, set(solution.assignment["fleet"])) == (-1, -1, {"quick"})


def test_with_no_time_it_returns_a_legal_current_plan_with_a_bound():
    demo = with_settings(generate("demo"), revenue="leg", time_limit=1e-3)
    solution = solved(demo)
    assert list(solution.assignment["fleet"]) == list(demo.flights["current_fleet"])
    assert solution.bound > solution.profit


def test_with_no_time_and_no_start_it_does_not_claim_infeasibility(airline):
    with pytest.raises(NoPlanInTimeError, match="not proven"):
        solved(with_settings(airline, time_limit=1e-3))


def test_a_stale_start_is_only_a_hint():
    scenario = random_scenario(3, rules=False)
    stale = pd.DataFrame({"flight_id": ["F0", "gone", "F1"], "fleet": ["L", "S", "retired"]})
    assert solved(scenario, start=stale).profit == pytest.approx(max(leg_profits(scenario).values()))


def test_an_exception_from_the_progress_callback_stops_every_worker(airline):
    def interrupt(progress):
        assert threading.current_thread() is threading.main_thread()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solved(with_settings(airline, gap=0, time_limit=10_000), report=interrupt)
    for worker in threading.enumerate():
        if worker.name == "fleetplan-search":
            worker.join(60)
            assert not worker.is_alive()


def test_auto_is_mentioned_only_where_it_leaves_a_setting_unused():
    assert choose_method(Settings()) == ("fam", [])
    assert "so hubs had no effect" in choose_method(Settings(hubs=3))[1][0]
    assert choose_method(Settings(hubs=3, method="sdm")) == ("sdm", [])
