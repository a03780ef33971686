import pandas as pd
import pytest

from fleetplan.models.outcome import evaluate_plan, with_stage_tables
from fleetplan.models.revenue.unconstraining.estimates import estimate_demand
from tests.models.outcome.cases import BEST, plan_of, two_spokes


def test_the_summary_says_how_much_was_censored_and_added():
    bookings = pd.DataFrame({"product_id": "AH", "date": list("abcd"), "bookings": [6.0, 8, 10, 10], "limit": 10.0})
    estimates = estimate_demand(bookings, "likelihood")
    summary = with_stage_tables(evaluate_plan(two_spokes(), plan_of(BEST)), demand_estimates=estimates).summary

    assert (summary["demand_estimates"]["censored_share"], summary["demand_estimates"]["bookings"]) == (0.5, 8.5)
    assert summary["demand_estimates"]["demand_added"] == pytest.approx(estimates["demand_mean"].item() - 8.5)
