"""Write a run's output folder."""

import json
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

from fleetplan.data.outputs import schemas
from fleetplan.data.outputs.csv_file import write_table_csv
from fleetplan.data.outputs.publishing import publishing
from fleetplan.data.outputs.report import render_report
from fleetplan.data.outputs.stored_run import listed_files, read_summary
from fleetplan.data.outputs.workbook import write_workbook
from fleetplan.models.errors import InputError
from fleetplan.models.outcome.record import Outcome, Summary
from fleetplan.models.scenario import Scenario

Stages = Sequence[Mapping[str, object]]  # name, cached, seconds


def write_run(
    folder: Path,
    scenario: Scenario,
    outcome: Outcome,
    *,
    stages: Stages = (),
    ssim: bytes | None = None,
    name: str = "",
) -> None:
    """Write every output file, in place of an earlier run's. Other files in `folder` are left alone."""
    in_order = sorted(outcome.tables, key=list(schemas.SCHEMAS).index)
    outcome = Outcome(outcome.summary, {table: schemas.conform(table, outcome.tables[table]) for table in in_order})
    with publishing(folder, _earlier_files) as new:
        for table_name, table in outcome.tables.items():
            table.to_parquet(new / f"{table_name}.parquet", index=False)
            if table_name not in schemas.ITERATION_LOGS:
                write_table_csv(table, new / f"{table_name}.csv")
        write_workbook(new / schemas.WORKBOOK_FILE, outcome)
        if ssim is not None:
            (new / schemas.SSIM_FILE).write_bytes(ssim)
        written = [schemas.SUMMARY_FILE, *(path.name for path in new.iterdir())]
        (new / schemas.REPORT_FILE).write_text(render_report(scenario, outcome, name, written), encoding="utf-8")
        _write_summary(new, outcome.summary | {"files": sorted(path.name for path in new.iterdir())}, stages)


def copy_run(source: Path, folder: Path, *, stages: Stages) -> None:
    """Publish the run stored in `source` into `folder`, as `write_run` would have."""
    summary = read_summary(source)
    with publishing(folder, _earlier_files) as new:
        for name in listed_files(summary):
            shutil.copyfile(source / name, new / name)
        _write_summary(new, summary, stages)


def _write_summary(folder: Path, summary: Summary, stages: Stages) -> None:
    text = json.dumps(summary | {"stages": [dict(stage) for stage in stages]}, indent=2, allow_nan=False)
    (folder / schemas.SUMMARY_FILE).write_text(text + "\n", encoding="utf-8")


def _earlier_files(folder: Path) -> list[str]:
    try:
        return listed_files(read_summary(folder))
    except InputError:
        return []
