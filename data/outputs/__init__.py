"""A run's results as files: tables, summary, workbook and pages."""

from fleetplan.data.outputs.comparison import Comparison, compare_runs, write_comparison
from fleetplan.data.outputs.csv_file import write_table_csv
from fleetplan.data.outputs.formatting import headlines
from fleetplan.data.outputs.stored_run import read_run
from fleetplan.data.outputs.sweep import SweepRun, write_sweep
from fleetplan.data.outputs.writing import copy_run, write_run

__all__ = [
    "Comparison",
    "SweepRun",
    "compare_runs",
    "copy_run",
    "headlines",
    "read_run",
    "write_comparison",
    "write_run",
    "write_sweep",
    "write_table_csv",
]
