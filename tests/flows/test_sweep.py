import pandas as pd
import pytest

from tests.airline import BEST_PROFIT, computed, summary_of
from tests.processes import Command


def test_a_sweep_plans_every_case_through_one_cache_and_reports_those_with_no_plan(server, cli, airline, tmp_path):
    out = tmp_path / "study"
    grid = "--vary", "demand-factor=1,0.5", "--vary", "aircraft.BIG=0,-1", "--vary", "aircraft.SMALL=0"
    status, printed = cli("sweep", airline, "--out", out, *grid)
    assert status == 0, printed
    usual, halved = sorted(folder for folder in out.iterdir() if folder.is_dir())
    assert summary_of(usual)["profit"] == pytest.approx(BEST_PROFIT)
    assert summary_of(halved)["profit"] == pytest.approx(BEST_PROFIT - (150 + 40) * 100)
    assert computed(halved) == ["vary", "solve", "simulate", "report"]
    assert "demand is multiplied by 0.5" in summary_of(halved)["warnings"][-1]
    assert pd.read_csv(out / "sweep.csv")["profit"].isna().tolist() == [False, True, False, True]
    assert (out / "sweep.html").exists()

    assert cli("run", airline, "--out", tmp_path / "alone")[0] == 0
    assert computed(tmp_path / "alone") == []

    status, printed = cli("compare", usual, halved, "--out", out)
    assert (status, "-19,000" in printed.replace("\N{MINUS SIGN}", "-")) == (0, True)
    assert (out / "comparison.html").exists()


def test_a_sweep_in_which_no_case_has_a_plan_fails(server, cli, airline, tmp_path):
    assert cli("sweep", airline, "--out", tmp_path / "study", "--vary", "aircraft.BIG=-1")[0] == 3


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ("purity", "is not NAME=VALUE"),
        ("purity=", "has no values"),
        ("purity=none,total", "moderate"),
        ("purty=none", "is unknown"),
        ("demand_factor=1,nan", "'nan' is not a number above 0"),
        ("aircraft.BIG=1.5", "not a whole number"),
        ("aircraft.HUGE=1", "no such fleet"),
        ("aircraft.BIG=-2", "fewer than 2 aircraft"),
    ],
)
def test_a_bad_grid_is_refused_before_anything_is_solved(server, cli, airline, tmp_path, vary, message):
    status, printed = cli("sweep", airline, "--out", tmp_path / "study", "--vary", vary)
    assert (status, message in printed, "solve:" in printed) == (2, True, False), printed


@pytest.mark.services
def test_a_sweep_on_two_dask_workers_with_its_cache_at_a_url(server, airline, home, tmp_path):
    pytest.importorskip("prefect_dask")
    out, cache = tmp_path / "study", tmp_path / "shared-cache"
    flags = "--out", out, "--vary", "station_penalty=0,100", "--workers", 2, "--cache", cache.as_uri()
    with Command(tmp_path / "log", "fleetplan", "sweep", airline, *flags) as sweep:
        assert sweep.process.wait(240) == 0, sweep.printed
    assert "Traceback" not in sweep.printed
    assert "solve: done" not in sweep.printed  # the workers did it
    assert pd.read_csv(out / "sweep.csv")["profit"].tolist() == pytest.approx([BEST_PROFIT, BEST_PROFIT - 4 * 100])
    assert len(list(cache.glob("records/solve-*"))) == 2
    assert not (home / "cache").exists()
