"""What the commands print: progress on standard error, results on standard output."""

import contextlib
import logging
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from fleetplan.models.scenario import Reading


@contextlib.contextmanager
def show_progress() -> Iterator[None]:
    logger, handler = logging.getLogger("fleetplan"), logging.StreamHandler()
    logger.setLevel(logging.INFO)
    logger.propagate = False
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


def show_warnings(warnings: Sequence[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)


def show_unused(account: Sequence["Reading"]) -> None:
    from fleetplan.data.reading.account import unused_lines

    for line in unused_lines(account):
        click.echo(line, err=True)


def show_rows(rows: Sequence[Sequence[object]]) -> None:
    """Columns of plain text, aligned."""
    widths = [max(len(str(cell)) for cell in column) for column in zip(*rows, strict=True)]
    for row in rows:
        click.echo("  ".join(str(cell).ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def show_summary(summary: Mapping[str, Any], folder: Path) -> None:
    from fleetplan.data.outputs import headlines

    show_rows([*headlines(summary), ("Report", folder / "report.html")])
    for note in summary["notes"]:
        click.echo(note)
