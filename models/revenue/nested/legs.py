"""The legs' dynamic programmes for a whole network, run on all cores."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from fleetplan.models.common.arrays import Floats, Ints, ranges
from fleetplan.models.revenue.demand import Demand
from fleetplan.models.revenue.nested.booking_order import Batches
from fleetplan.models.revenue.nested.counts import count_chances
from fleetplan.models.revenue.nested.leg_programme import Requests, Rules, sell_on_legs, sell_on_network, value_seats

REQUESTS_A_JOB = 20_000  # some milliseconds of work: less is not worth a thread
TAIL, FINE_TAIL = 1e-5, 1e-8  # share of demand that the counts may leave out: on a large network, and on a small one


@dataclass(frozen=True, eq=False)
class LegValues:
    value: Floats  # flights x whole seats from 0: what the leg earns alone
    rules: Rules

    def at(self, seats: Floats) -> Floats:
        """For seats by flight, or flights x fleets. A fraction is the chance of one more seat."""
        table = seats.reshape(len(self.value), -1)
        whole = table.astype(np.int64)
        below, above = (np.take_along_axis(self.value, count, axis=1) for count in (whole, whole + 1))
        return np.asarray(below + (table - whole) * (above - below)).reshape(seats.shape)

    def next_seat(self, seats: Floats) -> Floats:
        """By flight, what one more seat would add."""
        flights, whole = np.arange(len(seats)), seats.astype(np.int64)
        return np.asarray(self.value[flights, whole + 1] - self.value[flights, whole])


class Legs:
    """Arrays by request follow `Requests`: by flight, and then in booking order."""

    def __init__(self, demand: Demand, batches: Batches, most_seats: float, cores: int) -> None:
        uses = demand.uses[:, batches.product].tocsr().sorted_indices()
        self.batches, self.batch_fare = batches, demand.fare[batches.product]
        self.batch = uses.indices.astype(np.int64)
        self.flight = np.repeat(np.arange(uses.shape[0]), np.diff(uses.indptr))
        self.by_batch = np.argsort(self.batch, kind="stable")
        self.batch_start = np.searchsorted(self.batch[self.by_batch], np.arange(len(batches.product) + 1))
        self.width = int(most_seats) + 3  # from 0 seats to one more than a fraction may round up to
        self._jobs = np.array_split(np.arange(uses.shape[0]), 1 + len(self.batch) // REQUESTS_A_JOB)
        counts = count_chances(batches.mean, batches.variance, self.width, TAIL if len(self._jobs) > 1 else FINE_TAIL)
        self._cut_off = counts.passengers_cut_off[self.batch]
        size = np.diff(counts.first)[self.batch]
        chance = counts.chance[ranges(counts.first[self.batch], size)]  # a copy for each leg, to be read in order
        self._requests = Requests(uses.indptr.astype(np.int64), np.concatenate([[0], np.cumsum(size)]), chance)
        self._by_batch = Requests(self.batch_start, counts.first, counts.chance)
        self._cores = cores

    def at_least(self, seats: Floats, weights: Floats | None = None) -> Floats:
        """Flights x whole seats: the chance of starting with that many or more, if fleets are drawn by `weights`."""
        if weights is None:
            return np.clip(seats[:, None] - np.arange(self.width) + 1, 0, 1)
        by_fleet = [share[:, None] * self.at_least(own) for own, share in zip(seats.T, weights.T, strict=True)]
        return np.where(np.arange(self.width) > 0, sum(by_fleet), 1.0)  # what the weights leave is not flown

    def value(self, fare: Floats, seats: Floats, smoothing: float = 0.0) -> LegValues:
        """The backward pass, for a fare by request, and up to one more than `seats` on each flight."""
        most, value = np.ceil(seats).astype(np.int64) + 1, np.zeros((len(seats), self.width))
        rules = Rules(np.empty(len(fare)), np.empty(len(fare)))
        self._on_all_cores(lambda flights: value_seats(flights, self._requests, fare, most, smoothing, value, rules))
        # As if all the passengers whom the counts leave out were carried, so that no value is below the truth.
        value += np.bincount(self.flight, self._cut_off * fare, len(seats))[:, None]
        return LegValues(value, rules)

    def sell_alone(self, rules: Rules, at_least: Floats) -> tuple[Floats, Floats]:
        """By request: traffic if each leg follows its own rules, and its derivative in the request's fare."""
        traffic, curvature = np.empty(len(self.batch)), np.empty(len(self.batch))
        self._on_all_cores(lambda flights: sell_on_legs(flights, self._requests, rules, at_least, traffic, curvature))
        return traffic, curvature

    def sell_together(self, rules: Rules, weight: Floats, at_least: Floats) -> Floats:
        """By batch: traffic that all legs can carry at once. `weight` is each leg's say, by request."""
        traffic, order = np.empty(len(self.batch_fare)), self.by_batch
        sell_on_network(self._by_batch, self.flight[order], rules.protected[order], weight[order], at_least, traffic)
        return traffic

    def least_by_batch(self, by_request: Floats) -> Floats:
        return np.minimum.reduceat(by_request[self.by_batch], self.batch_start[:-1])

    def total_of_batch(self, by_request: Floats) -> Floats:
        """For each request, the sum over its batch."""
        return np.bincount(self.batch, by_request)[self.batch].astype(float)

    def _on_all_cores(self, work: Callable[[Ints], None]) -> None:
        if self._cores == 1 or len(self._jobs) == 1:
            work(np.concatenate(self._jobs))
            return
        with ThreadPoolExecutor(self._cores) as workers:
            list(workers.map(work, self._jobs))
