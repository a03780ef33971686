"""What each product does at a given price for its seats (thesis 4.10).

Prices here are ratios to the fare. A product takes seats until the chance of selling one more falls to that ratio.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from weakref import WeakKeyDictionary

import numpy as np
from scipy.special import gammainc, gammaln

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.odym.quantile_table import COLUMNS, LOG_ODDS, LOG_SHAPES, STEP, quantile_table
from fleetplan.models.revenue.spill import is_uncertain

BATCH_LENGTH = 20_000  # arrays of this length stay in the processor's cache
NARROWEST_RAMP = 1e-9
_LOWEST_RATIO = 1e-12
_SERIES_REACH, _SERIES_TERMS = 5.0, 32  # the first term left out is below 1e-15 of the sum


@dataclass(frozen=True, eq=False)
class SeatCurves:
    """Demand distributions, each with its place in the quantile table."""

    mean: Floats  # 0 for a product that pays nothing
    shape: Floats
    spread: Floats  # scales the last row of the table to narrower distributions; 0 is certain demand
    row_start: Ints
    row_fraction: Floats
    log_peak: Floats  # log(mean * density at the mean)

    def __getitem__(self, products: Ints | slice) -> "SeatCurves":
        return SeatCurves(*(getattr(self, field.name)[products] for field in fields(self)))

    def batches(self) -> Iterator[tuple[slice, "SeatCurves"]]:
        for first in range(0, len(self.mean), BATCH_LENGTH):
            batch = slice(first, first + BATCH_LENGTH)
            yield batch, self[batch]

    def seats_wanted(self, ratio: Floats, ramp: float) -> tuple[Floats, Floats]:
        """Seats taken at each price ratio, and how fast they fall as it rises.

        Firm demand drops all its seats at once as the price reaches the fare. No root-finder can land on such a
        cliff, so it is replaced by a straight slope over the last `ramp` of the fare.
        """
        within = np.clip(ratio, _LOWEST_RATIO, 1 - ramp)
        position = (np.log(1 / within - 1) - LOG_ODDS[0]) * (1 / STEP)
        column = position.astype(np.int64)
        cell = self.row_start + column
        left = self._between_rows(cell, 0)
        rise = self._between_rows(cell, 1) - left
        seats = self.mean * np.exp(self.spread * (left + rise * (position - column)))
        slope = seats * self.spread * rise / (STEP * within * (1 - within))
        edge = np.flatnonzero(ratio > 1 - ramp)
        margin = 1 - ratio[edge]
        slope[edge] = seats[edge] * (margin > 0) / ramp
        seats[edge] = slope[edge] * np.maximum(margin, 0)
        return seats, slope

    def traffic_and_surplus(self, seats: Floats, ratio: Floats) -> tuple[Floats, Floats]:
        """Exact traffic on `seats`, and a proven ceiling on traffic - ratio * seats over all numbers of seats.

        The ceiling holds whatever `seats` is, and is tight to second order when they are near the best.
        """
        traffic, surplus = np.minimum(seats, self.mean), self.mean * np.maximum(1 - ratio, 0)
        at = np.flatnonzero((self.spread > 0) & (seats > 0))
        mean, shape, seats, ratio = self.mean[at], self.shape[at], seats[at], ratio[at]
        multiple = seats / mean
        log_density = shape * (np.log(multiple) - (multiple - 1)) + self.log_peak[at]
        density = np.exp(np.maximum(log_density, -600))  # of log(demand)
        below = _chance_below(shape, shape * multiple, density)
        carried = mean * np.maximum(below - density / shape, 0) + seats * (1 - below)
        traffic[at] = carried
        ceiling = carried - ratio * seats + _most_left_to_gain(seats, ratio, below, density, mean - carried)
        surplus[at] = np.clip(ceiling, 0, surplus[at])
        return traffic, surplus

    def _between_rows(self, cell: Ints, offset: int) -> Floats:
        table = quantile_table()
        lower = table[offset:].take(cell)
        return lower + self.row_fraction * (table[offset + COLUMNS :].take(cell) - lower)


def _chance_below(shape: Floats, scaled_seats: Floats, density: Floats) -> Floats:
    """The incomplete gamma function. Most products are small, and for them its series is far quicker than scipy."""
    small, series = np.minimum(scaled_seats, _SERIES_REACH), np.ones(len(shape))
    for term in range(_SERIES_TERMS, 0, -1):
        series *= small
        series /= shape + term
        series += 1
    below = np.minimum(series * density / shape, 1.0)
    large = np.flatnonzero(scaled_seats > _SERIES_REACH)
    below[large] = gammainc(shape[large], scaled_seats[large])
    return below


def _most_left_to_gain(seats: Floats, ratio: Floats, below: Floats, density: Floats, spill: Floats) -> Floats:
    """Traffic is concave, so moving to the best seats gains at most the slope here times the distance.

    Both tails of log(demand) are log-concave, so a Newton step on the logarithm of the tail that lies ahead overshoots
    the best seats, and bounds that distance.
    """
    slope = 1 - below - ratio
    wants_more = slope > 0
    tail = np.where(wants_more, 1 - below, below)
    target = np.maximum(np.where(wants_more, ratio, 1 - ratio), 1e-300)
    log_distance = np.minimum(np.log(np.maximum(tail / target, 1)) * tail / density, 200)
    gain = slope * seats * np.expm1(np.copysign(log_distance, slope))
    # Surplus is also convex in the ratio, and equals the mean at 0: the chord serves where the tail is flat.
    chord = slope * spill / np.maximum(tail, 1e-300)
    return np.asarray(np.where(wants_more, np.minimum(gain, chord), gain))


_CURVES: WeakKeyDictionary[Demand, SeatCurves] = WeakKeyDictionary()


def curves_of(demand: Demand) -> SeatCurves:
    """The curves of all products, worked out once for each `Demand`."""
    if demand not in _CURVES:
        _CURVES[demand] = place_in_table(np.where(demand.fare > 0, demand.mean, 0.0), demand.std)
    return _CURVES[demand]


def place_in_table(mean: Floats, std: Floats) -> SeatCurves:
    uncertain = is_uncertain(mean, std)
    shape = np.maximum(np.divide(mean, std, out=np.ones(len(mean)), where=uncertain) ** 2, 1e-100)
    log_shape = np.log(shape)
    tabulated = np.clip(log_shape, LOG_SHAPES[0], LOG_SHAPES[1] - 1e-9)
    position = (tabulated - LOG_SHAPES[0]) / STEP
    row = position.astype(np.int64)
    spread = uncertain * np.exp(np.minimum(tabulated - log_shape, 0) / 2)
    stirling = np.log(shape / (2 * np.pi)) / 2 - 1 / (12 * shape)  # free of the cancellation at large shapes
    log_peak = np.where(shape > 1e3, stirling, shape * (log_shape - 1) - gammaln(shape))
    return SeatCurves(mean, shape, spread, row * COLUMNS, position - row, log_peak)
