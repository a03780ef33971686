"""Refusing a sheet that is too large, before it is read."""

import re
import zipfile

from fleetplan.data.reading.files.headers import ROWS_ABOVE_HEADER, known_columns
from fleetplan.data.reading.files.sheet_preview import filled_rows, first_texts
from fleetplan.data.reading.limits import MOST_FLIGHTS, MOST_ROWS, check_size
from fleetplan.data.reading.schemas import WEEKDAY_COLUMNS, Schema
from fleetplan.models.settings import Settings

_DATES = {"date", "day_of_month", "effective_date", "discontinue_date", "period"}
_WEEKDAYS = {"day", "days", *WEEKDAY_COLUMNS}
_TIMESTAMP = re.compile(r"[2-7]\d{4}\.\d+|.{6,}\d[ T]\d\d?:?\d\d.*")  # a day number since 1900, or text


def check_rows(archive: zipfile.ZipFile, part: str, file: str, schema: Schema, settings: Settings) -> None:
    """A sheet within a title's length of its limit passes here, and is counted once it is read."""
    rows, limit = filled_rows(archive, part) - 1, MOST_ROWS[schema.name]
    if schema.name == "flights" and rows > MOST_FLIGHTS:
        top = first_texts(archive, part, ROWS_ABOVE_HEADER)
        limit = limit if _chooses_among_rows(top, schema, settings) else MOST_FLIGHTS
    if rows > limit + ROWS_ABOVE_HEADER:
        check_size(file, rows, limit, "rows")


def _chooses_among_rows(top: list[list[str]], schema: Schema, settings: Settings) -> bool:
    """Unless the date or the carrier setting leaves rows out, each row is a flight of the horizon."""
    columns = {column for names in top for column in known_columns(names, schema, settings)}
    is_dated = columns & _DATES or any(_TIMESTAMP.fullmatch(cell) for cells in top for cell in cells)
    by_date = settings.date and (is_dated or (columns & _WEEKDAYS and settings.horizon == "daily"))
    return bool(by_date or (settings.carrier and any(column.endswith("carrier") for column in columns)))
