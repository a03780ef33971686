import json
from pathlib import Path

import pandas as pd
import pytest

from fleetplan.data.outputs import compare_runs, headlines, read_run
from fleetplan.data.outputs.schemas import conform
from fleetplan.models.errors import InputError

# The summary and Parquet files of a run in format 1, never to be written again: later releases must open it.
FORMAT_1 = Path(__file__).parent / "format_1"


def edit_summary(folder, **changes):
    path = folder / "summary.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def test_a_run_reads_back_whole(solved, solved_folder):
    outcome, stored = solved[1], read_run(solved_folder)

    assert stored.summary == outcome.summary | {key: stored.summary[key] for key in ("stages", "files")}
    assert set(stored.tables) == set(outcome.tables)
    for name, table in outcome.tables.items():
        pd.testing.assert_frame_equal(stored.tables[name], conform(name, table))


def test_a_format_1_run_opens_and_compares_with_a_new_one(solved_folder):
    old, new = read_run(FORMAT_1), read_run(solved_folder)

    assert dict(headlines(old.summary))["Profit (network revenue)"] == "17,600"
    assert old.tables["assignment"]["fleet"].tolist() == ["large", "small", "small", "large"]
    assert compare_runs(old, new, ("old", "new")).flights.empty


def test_nothing_of_format_1_has_gone(solved_folder):
    old, new = read_run(FORMAT_1), read_run(solved_folder)

    assert set(old.summary) <= set(new.summary)
    for name, table in old.tables.items():
        assert set(table.dtypes.items()) <= set(new.tables[name].dtypes.items()), name


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda folder: edit_summary(folder, format_version=2), "format 2, .* up to 1. Upgrade"),
        (lambda folder: edit_summary(folder, format_version="one"), "no valid format_version"),
        (lambda folder: edit_summary(folder, files=None), "does not list the assignment"),
        (lambda folder: (folder / "summary.json").write_text('{"format_version": 1}'), "lacks status, profit"),
        (lambda folder: (folder / "summary.json").write_text('{"format_'), "not valid JSON"),
        (lambda folder: (folder / "summary.json").unlink(), "summary.json: cannot be opened"),
        (lambda folder: (folder / "rotations.parquet").unlink(), "rotations.parquet: is missing"),
        (lambda folder: (folder / "assignment.parquet").write_bytes(b"PAR1"), "assignment.parquet: is damaged"),
    ],
)
def test_what_cannot_be_read_is_refused_clearly(own_folder, damage, message):
    damage(own_folder)
    with pytest.raises(InputError, match=message):
        read_run(own_folder)
