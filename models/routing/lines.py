"""One fleet's flights dealt out to aircraft: first in first out, or as a routing says."""

from collections import Counter, defaultdict, deque
from dataclasses import dataclass, field
from typing import NamedTuple


class Leg(NamedTuple):
    row: int
    origin: str
    destination: str
    leaves: int
    ready: int


@dataclass(eq=False)
class Line:
    """What one aircraft does from one counting line to the next."""

    station: str  # where it starts, or is bound for if it starts in the air
    legs: list[Leg] = field(default_factory=list)
    following: "Line | None" = None  # what the same aircraft does in the next period


class _Event(NamedTuple):
    minute: int
    is_departure: bool  # sorts last, so an aircraft that is ready on the minute may leave
    leg: Leg


def fly(legs: list[Leg], period: int | None) -> list[Line]:
    """The fewest lines that fly `legs`. `period` is None for a schedule that does not repeat."""
    events = sorted(
        [_Event(leg.ready % period if period else leg.ready, False, leg) for leg in legs]
        + [_Event(leg.leaves, True, leg) for leg in legs]
    )
    standing = _standing_at_start(events)
    under_way = {leg: _lines_under_way(leg, period) for leg in legs}
    waiting = defaultdict(deque, {station: deque(lines) for station, lines in standing.items()})
    flown_by: dict[Leg, Line] = {}
    for _, is_departure, leg in events:
        if is_departure:
            line = flown_by[leg] = waiting[leg.origin].popleft()
            line.legs.append(leg)
            line.following = under_way[leg][0] if under_way[leg] else None
        else:
            waiting[leg.destination].append(under_way[leg][-1] if under_way[leg] else flown_by[leg])
    if period:
        # Where a fleet does not balance the two counts differ, and the odd lines stay unjoined.
        for station, starters in standing.items():
            for line, starter in zip(waiting[station], starters, strict=False):
                line.following = starter
    return [line for lines in (*standing.values(), *under_way.values()) for line in lines]


def follow(legs: list[Leg], onward: dict[int, tuple[int, int]], period: int | None) -> list[Line]:
    """The lines of a routing. `onward` gives a leg's successor, and when that leaves on the leg's own clock."""
    by_row, lines = {leg.row: leg for leg in legs}, []
    opens_line = {row for row, leaves in onward.values() if period and leaves >= period}
    opens_line |= by_row.keys() - {row for row, _ in onward.values()}
    line_of = {row: Line(by_row[row].origin) for row in sorted(opens_line)}
    for row, line in line_of.items():
        lines.append(line)
        line.legs.append(by_row[row])
        while row in onward and (then := onward[row][0]) not in line_of:
            line.legs.append(by_row[row := then])
        if period:
            for _ in range(onward[row][1] // period - 1):  # whole periods on the ground, or in the air
                line.following = Line(by_row[row].destination)
                lines.append(line := line.following)
            line.following = line_of[onward[row][0]]
    return lines


def _standing_at_start(events: list[_Event]) -> dict[str, list[Line]]:
    """An aircraft for each departure that would otherwise find its station empty."""
    standing = defaultdict(list)
    stock: Counter[str] = Counter()
    for _, is_departure, leg in events:
        if not is_departure:
            stock[leg.destination] += 1
        elif stock[leg.origin]:
            stock[leg.origin] -= 1
        else:
            standing[leg.origin].append(Line(leg.origin))
    return standing


def _lines_under_way(leg: Leg, period: int | None) -> list[Line]:
    """The aircraft still busy with this leg from earlier periods, the one that left last coming first."""
    lines: list[Line] = []
    for _ in range(leg.ready // period if period else 0):
        lines.insert(0, Line(leg.destination, following=lines[0] if lines else None))
    return lines


def chain(lines: list[Line]) -> list[list[Line]]:
    """The rotations: lines in the order in which one aircraft flies them. Open ones come first, from their start."""
    followers = {line.following for line in lines}
    placed: set[Line] = set()
    rotations = []
    for start in sorted(lines, key=lambda line: line in followers):
        rotation = []
        line: Line | None = start
        while line is not None and line not in placed:
            placed.add(line)
            rotation.append(line)
            line = line.following
        if rotation:
            rotations.append(rotation)
    return rotations
