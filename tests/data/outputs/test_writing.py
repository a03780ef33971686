import csv
import json
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.escape import unescape

from fleetplan.data.outputs import copy_run, read_run, workbook, write_run, write_table_csv
from fleetplan.data.outputs.schemas import SCHEMAS
from fleetplan.data.reading.standalone import read_plan
from fleetplan.models.errors import FleetplanError
from fleetplan.models.outcome import Outcome
from tests.data.outputs.runs import HOSTILE, PROFIT, evaluated, written
from tests.models.outcome.cases import BEST, two_spokes

STAGES = [{"name": "report", "cached": True, "seconds": 0.0}]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_folder_keeps_the_contract(solved_folder):
    summary = json.loads((solved_folder / "summary.json").read_text(), parse_constant=pytest.fail)
    assignment = pd.read_csv(solved_folder / "assignment.csv")

    assert (summary["status"], summary["method"], summary["format_version"]) == ("feasible", "fam", 1)
    assert [summary[key] for key in ("profit", "bound", "gap")] == pytest.approx([PROFIT, PROFIT + 88, 0.005], rel=1e-3)
    assert (summary["aircraft_used"], summary["station_combinations"]) == ({"small": 1, "large": 1}, 3)
    assert summary["stages"] == [{"name": "solve", "cached": False, "seconds": 1.5}]
    assert (solved_folder / "assignment.csv").read_text().startswith("flight_id,fleet,seats,passengers,spill,revenue,")
    assert dict(zip(assignment["flight_id"], assignment["fleet"], strict=True)) == BEST
    assert (assignment["revenue"] - assignment["cost"]).sum() == pytest.approx(summary["profit"], rel=1e-12)
    assert (solved_folder / "refleeted.ssim").read_bytes() == b"1AIRLINE\r\n"


def test_a_table_that_lacks_a_declared_column_is_not_written(solved, tmp_path):
    scenario, outcome = solved
    tables = outcome.tables | {"assignment": outcome.tables["assignment"].drop(columns="spill")}
    with pytest.raises(ValueError, match="assignment lacks the columns spill"):
        write_run(tmp_path, scenario, Outcome(outcome.summary, tables))
    assert not (tmp_path / "summary.json").exists()


def test_a_new_run_removes_only_the_earlier_runs_files(own_folder):
    smaller = evaluated(two_spokes(products=()), BEST)
    written(own_folder, smaller)
    assert not {"allocations.csv", "changes.parquet", "refleeted.ssim"} & set(contents(own_folder))

    (own_folder / "changes.csv").write_text("the user's own")
    written(own_folder, smaller)
    assert (own_folder / "changes.csv").read_text() == "the user's own"


def test_a_failure_while_moving_files_in_leaves_the_earlier_run_whole(own_folder, monkeypatch):
    before, replace = contents(own_folder), Path.replace

    def refuse_the_new_summary(source, target):
        if source.parts[-2:] == ("new", "summary.json"):
            raise PermissionError("in use by another program")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refuse_the_new_summary)
    with pytest.raises(FleetplanError, match="in use by another program"):
        written(own_folder, evaluated(two_spokes(products=()), BEST))
    assert contents(own_folder) == before


def test_a_file_in_place_of_the_folder_is_explained(solved, tmp_path):
    (tmp_path / "out").write_text("mine")
    with pytest.raises(FleetplanError, match="cannot be written to"):
        written(tmp_path / "out", solved)
    assert (tmp_path / "out").read_text() == "mine"


def test_copying_changes_only_the_stages(solved_folder, own_folder, tmp_path):
    (own_folder / ".fleetplan-writing" / "new").mkdir(parents=True)  # as a killed run leaves it
    copy_run(solved_folder, own_folder, stages=STAGES)
    copy_run(solved_folder, tmp_path / "copy", stages=STAGES)

    assert contents(own_folder) == contents(tmp_path / "copy")
    assert read_run(own_folder).summary == read_run(solved_folder).summary | {"stages": STAGES}


def test_csv_disarms_text_and_leaves_numbers_alone(tmp_path):
    texts = ["=A1", "+1", "-1", "@x", "\tx", "\rx", "'=A1", "'plain", 'a,"b"\nc', ""]
    write_table_csv(pd.DataFrame({"text": texts, "number": -1.5, "unknown": float("nan")}), tmp_path / "table.csv")

    with (tmp_path / "table.csv").open(newline="") as file:
        _, *rows = csv.reader(file)
    assert [row[0] for row in rows] == ["'" + text for text in texts[:7]] + texts[7:]
    assert {tuple(row[1:]) for row in rows} == {("-1.5", "")}


def test_a_plan_with_hostile_names_reads_back_the_same(tmp_path):
    names = [name for name in HOSTILE if name.isprintable()]  # the readers refuse control characters
    write_table_csv(pd.DataFrame({"flight_id": names, "fleet": names}), tmp_path / "plan.csv")
    assert read_plan(tmp_path / "plan.csv").to_numpy().tolist() == [[name, name, 0] for name in names]


def test_the_workbook_holds_text_as_text_and_numbers_as_numbers(hostile_folder):
    book = openpyxl.load_workbook(hostile_folder / "results.xlsx")
    columns = {cells[0].value: cells[1:] for cells in book["assignment"].columns}

    assert [unescape(cell.value) for cell in columns["flight_id"]] == HOSTILE
    assert {cell.value for cell in columns["cost"]} == {20_000}
    assert {cell.data_type for sheet in book for row in sheet.rows for cell in row} == {"s", "n", "b"}


def test_the_workbook_says_which_table_it_leaves_out(solved, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_PRODUCT_ROWS", 4)
    book = openpyxl.load_workbook(written(tmp_path, solved) / "results.xlsx")

    assert "allocations" not in book
    assert any("see allocations.csv" in text for _, text in book["summary"].values)


def test_the_manual_names_every_table_column_and_key(solved_folder):
    manual = (Path(__file__).parents[3] / "docs" / "outputs.md").read_text()
    summary = read_run(solved_folder).summary
    blocks = ("penalties", "purity", "current_plan", "since_previous", "demand_estimates", "simulation")
    names = {*summary, *SCHEMAS}.union(*SCHEMAS.values(), *(summary[block] for block in blocks))
    assert {name for name in names if f"`{name}`" not in manual and f"### {name}" not in manual} == set()
