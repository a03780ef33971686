"""Block times: from the arrival, or from a stated duration, each checked against the other."""

import pandas as pd

from fleetplan.data.reading.cells.clock import times
from fleetplan.data.reading.cells.durations import durations
from fleetplan.data.reading.table import Table
from fleetplan.models.settings import MINUTES_PER_DAY

_LONGEST_LIKELY_BLOCK = 20 * 60
_CHECK_TIMES = "Check the times, and the UTC offsets or time zones."


def arrivals_and_durations(table: Table) -> dict[str, "pd.Series[float]"]:
    """arrival and stated_block. A row needs only one of them, and a duration that only checks need not be readable."""
    column = "block_minutes" if "block_minutes" in table.cells else "block_hours"
    table = table.without(*({"block_minutes", "block_hours"} - {column}))
    in_hours, by_duration = column == "block_hours", (table["arrival"] == "") & (table[column] != "")
    if "arrival" not in table.cells:
        table.require(column)
    if by_duration.any():
        table.note(f"Where there is no arrival, it is the departure plus {table.header(column)}.")
        durations(table.only(by_duration), column, in_hours=in_hours)
    stated = durations(table.on_trial(), column, in_hours=in_hours)
    unread = stated.isna() & ~by_duration & ~table[column].isin(["", "NA"])
    table.warn(column, unread, "{} cannot be read as a duration, so it does not check the times", "")
    return {"arrival": times(table.only(~by_duration), "arrival").reindex(table.cells.index), "stated_block": stated}


def with_block_times(table: Table, operations: pd.DataFrame) -> pd.DataFrame:
    """With block_minutes and an arrival for each operation. Those without a block time are reported and left out."""
    clocks_apart = operations["arrival_offset"] - operations["departure_offset"]
    by_duration = (operations["departure"] + operations["stated_block"] + clocks_apart) % MINUTES_PER_DAY
    arrival = operations["arrival"].where(operations["arrival"].notna(), by_duration)
    elapsed = arrival - operations["departure"] - clocks_apart
    block = elapsed % MINUTES_PER_DAY
    table.reject("arrival", block == 0, "{} is the moment of departure, so the block time is zero", _CHECK_TIMES)
    later = pd.to_numeric(table["days_to_arrival"]).loc[operations.index]
    names_its_day = (arrival > MINUTES_PER_DAY) | (arrival < 0) | later.notna()
    is_wrong_day = names_its_day & (block > 0) & (elapsed + later.fillna(0) * MINUTES_PER_DAY != block)
    table.reject("arrival", is_wrong_day, "{} is not within 24 hours after departure", _CHECK_TIMES)
    is_long = (block > _LONGEST_LIKELY_BLOCK) & ~is_wrong_day
    table.warn("arrival", is_long, "{} makes a block time of more than 20 hours", _CHECK_TIMES)
    _compare_stated(table, operations, block, (block - elapsed) / MINUTES_PER_DAY + arrival // MINUTES_PER_DAY)
    return operations.assign(arrival=arrival, block_minutes=block)[block > 0]


def _compare_stated(
    table: Table, operations: pd.DataFrame, block: "pd.Series[float]", days: "pd.Series[float]"
) -> None:
    column = "block_minutes" if "block_minutes" in table.cells else "block_hours"
    rounding = 3 if column == "block_hours" else 0  # of a tenth of an hour

    def cause(row: int) -> str:
        minutes = block[block.index == row].iloc[0]
        return f"{table[column].loc[row]!r} disagrees with the times, which give {minutes:.0f} minutes and are used"

    fix = "Check the times. If they are local, give the zones in the stations table, or set time_mode = local."
    table.warn(column, (block - operations["stated_block"]).abs() > rounding, cause, fix)
    stated_days = pd.to_numeric(table["arrival_day"], errors="coerce").loc[operations.index]
    table.warn("arrival_day", (stated_days - days).abs() > 0, "{} disagrees with the times, which are used", fix)
