import pandas as pd
import pytest

from fleetplan.data.outputs import SweepRun, compare_runs, read_run, write_sweep
from fleetplan.models.outcome import Outcome
from tests.data.outputs.runs import PROFIT, evaluated
from tests.models.outcome.cases import BEST, two_spokes


def test_a_comparison_gives_the_second_run_less_the_first(solved):
    _, other = evaluated(two_spokes(seed=3), BEST | {"HA": "small"})
    comparison = compare_runs(solved[1], other, ("best", "other"))
    figures = comparison.figures.set_index("figure")

    assert figures.loc["Profit"].tolist() == ["17,600", "14,600", "-3,000"]
    assert figures.loc["Proven gap", "second"] == "not proven"
    assert comparison.flights[["flight_id", "first_fleet", "second_fleet"]].to_numpy().tolist() == [
        ["HA", "large", "small"]
    ]
    assert comparison.settings.to_numpy().tolist() == [["seed", "0", "3"]]
    assert comparison.cautions[0].startswith("other breaks")


def test_a_comparison_warns_of_unlike_profits_and_unlike_schedules(solved, hostile_folder):
    by_leg = compare_runs(solved[1], evaluated(two_spokes(revenue="leg"), BEST)[1], ("a", "b"))
    elsewhere = compare_runs(solved[1], read_run(hostile_folder), ("a", "b"))

    assert "not alike" in by_leg.cautions[0]
    assert "The two runs do not have the same flights." in elsewhere.cautions
    assert len(elsewhere.flights) == 4 + 10


@pytest.mark.parametrize(("gain", "in_doubt"), [(50, True), (100, False)])
def test_a_difference_inside_the_gap_is_in_doubt(solved, gain, in_doubt):
    outcome = solved[1]
    better = Outcome(outcome.summary | {"profit": PROFIT + gain}, outcome.tables)
    assert bool(compare_runs(outcome, better, ("a", "b")).cautions) == in_doubt


def test_a_sweep_keeps_the_runs_that_had_no_plan(solved, tmp_path):
    write_sweep(tmp_path, [SweepRun("=free", solved[1].summary), SweepRun("pure", None, "A needs two families.")])
    table = pd.read_csv(tmp_path / "sweep.csv", index_col="label")

    assert table.loc["'=free", ["profit", "gap", "station_combinations"]].tolist() == pytest.approx(
        [PROFIT, 0.005, 3], rel=1e-3
    )
    assert table.loc["pure"].dropna().to_dict() == {"status": "no plan", "failure": "A needs two families."}
