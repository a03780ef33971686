"""The dates to plan."""

from dataclasses import dataclass

from fleetplan.data.reading.cells.dates import iso_date, weekday
from fleetplan.data.reading.findings import refusal
from fleetplan.models.settings import MINUTES_PER_DAY, Settings


@dataclass(frozen=True)
class Horizon:
    """`first` is a day number, or None for a schedule without dates, whose week begins on Monday."""

    first: int | None
    days: int

    @property
    def first_weekday(self) -> int:
        return 1 if self.first is None else weekday(self.first)

    def __str__(self) -> str:
        if self.first is None:
            return "in the horizon"
        return f"{'on' if self.days == 1 else 'in the week from'} {iso_date(self.first)}"


def chosen_horizon(settings: Settings) -> Horizon:
    return Horizon(settings.date.toordinal() if settings.date else None, settings.period_minutes // MINUTES_PER_DAY)


def first_day(file: str, settings: Settings, span: tuple[int, int] | None) -> int:
    """The date setting, or else the start of a dated file whose `span` fits within the horizon."""
    horizon = chosen_horizon(settings)
    if horizon.first is not None:
        return horizon.first
    if span and span[1] - span[0] < horizon.days:
        return span[0]
    fix = "Set date to the day to plan, or to the first day of the week with horizon = weekly."
    raise refusal(file, f"no date is chosen, and {describe_span(span)}", fix)


def describe_span(span: tuple[int, int] | None) -> str:
    return (
        f"the schedule runs from {iso_date(span[0])} to {iso_date(span[1])}" if span else "the schedule is open-ended"
    )
