import pandas as pd
import pytest

from fleetplan.models.errors import InputError
from fleetplan.models.outcome import appraise, with_simulation, with_stage_tables
from fleetplan.models.revenue.unconstrain import estimate_demand
from tests.models.outcome.cases import BEST, COST, PRODUCTS, SWAPPED, plan_of, two_spokes


def simulated(scenario, draws=5):
    outcome = appraise(scenario, plan_of(BEST))
    return with_simulation(outcome, scenario, draws=draws, control="fcfs").summary["simulation"]


def test_certain_local_demand_simulates_to_its_known_profit():
    simulation = simulated(two_spokes(SWAPPED, products=PRODUCTS[:4], max_load_factor=0.8, change_penalty=5))
    profit, current = (80 + 80 + 10 + 40) * 100 - COST - 4 * 5, (40 + 40 + 10 + 40) * 100 - COST

    assert (simulation["profit"], simulation["profit_interval"]) == (profit, [profit, profit])
    assert simulation["profit_change"] == profit - current


def test_both_plans_meet_the_same_passengers():
    simulation = simulated(two_spokes(BEST, products=[product | {"demand_std": 20} for product in PRODUCTS]))
    low, high = simulation["profit_interval"]

    assert low < simulation["profit"] < high
    assert simulation["profit_change_interval"] == [0, 0]


@pytest.mark.parametrize(("products", "draws", "cause"), [((), 5, "no bookings"), (PRODUCTS, 1, "at least 2 draws")])
def test_a_simulation_that_cannot_run_is_explained(products, draws, cause):
    with pytest.raises(InputError, match=cause):
        simulated(two_spokes(products=products), draws)


def test_the_summary_says_how_much_was_censored_and_added():
    bookings = pd.DataFrame({"product_id": "AH", "date": list("abcd"), "bookings": [6.0, 8, 10, 10], "limit": 10.0})
    estimates = estimate_demand(bookings, "likelihood")
    summary = with_stage_tables(appraise(two_spokes(), plan_of(BEST)), demand_estimates=estimates).summary

    assert (summary["demand_estimates"]["censored_share"], summary["demand_estimates"]["bookings"]) == (0.5, 8.5)
    assert summary["demand_estimates"]["demand_added"] == pytest.approx(estimates["demand_mean"].item() - 8.5)
