"""Both sides of a plan's nested revenue, from a certificate. Its order of booking is taken as given."""

import numpy as np

from fleetplan.models.common.arrays import Floats, Ints
from fleetplan.models.common.jit import compiled
from fleetplan.models.verify.certificates import NestingCertificate
from fleetplan.models.verify.gamma import share_carried
from fleetplan.models.verify.products import Products

NEGLIGIBLE_CHANCE = 1e-11


def both_sides(products: Products, capacity: Floats, certificate: NestingCertificate) -> tuple[float, float]:
    """(0, inf) if the certificate is not about these products."""
    product = certificate.product
    count = np.bincount(product, minlength=len(products.fare))
    in_order = np.lexsort((certificate.part_batch, certificate.part_flight))
    flight, batch = certificate.part_flight[in_order], certificate.part_batch[in_order]
    if not _covers_every_leg(products, count, product, flight, batch):
        return 0.0, np.inf
    fare, part = products.fare[product], np.maximum(certificate.part[in_order], 1e-300)
    part *= (fare / np.bincount(batch, part, len(fare)))[batch]
    mean, variance = (total[product] / count[product] for total in (products.mean, products.variance))
    first, reaches = _chances_of_reaching(mean, variance, int(np.ceil(capacity.max(initial=0))))
    legs = np.searchsorted(flight, np.arange(len(capacity) + 1)), batch, first, reaches, capacity.astype(float)
    carried = _carried(*legs, np.maximum(certificate.traffic, 0))
    return float((fare * carried).sum()), float(_best_revenue(*legs, part))


def _covers_every_leg(products: Products, count: Ints, product: Ints, flight: Ints, batch: Ints) -> bool:
    """Whether every product with demand has batches, and each of them one part for each of its legs."""
    wanted = np.repeat(products.leg_flight * len(count) + products.leg_product, count[products.leg_product])
    is_repeated = (np.diff(flight) == 0) & (np.diff(batch) == 0)
    given = np.sort(flight * len(count) + product[batch])
    return (
        np.array_equal(count > 0, products.mean > 0)
        and not is_repeated.any()
        and np.array_equal(np.sort(wanted), given)
    )


def _chances_of_reaching(mean: Floats, variance: Floats, most: int) -> tuple[Ints, Floats]:
    """reaches[first[b] + u - 1] = P(batch b has u passengers or more), for as long as that matters."""
    batches, size, columns = np.arange(len(mean)), np.zeros(len(mean) + 1, np.int64), []
    excess = np.maximum(variance / mean - 1, 1e-300)  # negative binomial, which is Poisson at 0
    log_chance, left = -mean * np.log1p(excess) / excess, np.ones(len(mean))
    for passengers in range(1, most + 1):
        left -= np.exp(log_chance)
        log_chance += np.log((mean + (passengers - 1) * excess) / (passengers * (1 + excess)))
        steady = variance < mean * (1 - 1e-9)
        left[steady] = _steady_chance_of_reaching(passengers, mean[steady], variance[steady])
        matters = left > NEGLIGIBLE_CHANCE
        batches, left, log_chance = batches[matters], left[matters], log_chance[matters]
        mean, variance, excess = mean[matters], variance[matters], excess[matters]
        columns.append((batches, left.copy()))
        size[batches + 1] += 1
    first, reaches = np.cumsum(size), np.empty(size.sum())
    for place, (batches, chance) in enumerate(columns):
        reaches[first[batches] + place] = chance
    return first, reaches


def _steady_chance_of_reaching(passengers: int, mean: Floats, variance: Floats) -> Floats:
    """A gamma rate, rounded at random, which adds 1/6 to its variance."""
    rate = mean, np.maximum(variance - 1 / 6, 0)
    with_one_less, with_all = (share_carried(np.full(len(mean), passengers - less), *rate) for less in (1.0, 0.0))
    return mean * (with_all - with_one_less)


@compiled
def _carried(start: Ints, batch: Ints, first: Ints, reaches: Floats, capacity: Floats, wanted: Floats) -> Floats:
    """As much of each batch's `wanted` traffic as all its legs can carry.

    A leg sells in the cases where it has most seats left, which leaves the most for later batches. So if any rule
    can carry the traffic, this one does.
    """
    carried = wanted.copy()
    for flight in range(len(capacity)):
        seats = int(np.ceil(capacity[flight]))
        has, asked = (
            np.zeros(2 * seats + 2),
            np.zeros(seats + 1),
        )  # the chance of having n seats; of seat n being wanted
        has[seats] = 1 - (seats - capacity[flight])
        has[max(seats - 1, 0)] += seats - capacity[flight]
        for own in batch[start[flight] : start[flight + 1]]:
            asked[:] = 0
            for ahead in range(min(first[own + 1] - first[own], seats)):
                chance, earlier = reaches[first[own] + ahead], has[ahead:]
                for n in range(seats + 1):
                    asked[n] += chance * earlier[n]
            short = wanted[own]
            for n in range(seats, 0, -1):
                sold = min(asked[n], short) if asked[n] > 1e-30 else 0.0
                has[n], has[n - 1], short = has[n] - sold, has[n - 1] + sold, short - sold
            carried[own] = min(carried[own], wanted[own] - short)
    return carried


@compiled
def _best_revenue(start: Ints, batch: Ints, first: Ints, reaches: Floats, capacity: Floats, part: Floats) -> float:
    """The sum of the legs' dynamic programmes: V(n) grows by P(D >= u) * max(part - value of seat n - u + 1, 0)."""
    total = 0.0
    for flight in range(len(capacity)):
        seats = int(np.ceil(capacity[flight]))
        value, gain = np.zeros(seats + 1), np.zeros(2 * seats + 1)
        for at in range(start[flight + 1] - 1, start[flight] - 1, -1):
            own = batch[at]
            for n in range(1, seats + 1):
                gain[seats + n] = max(part[at] - (value[n] - value[n - 1]), 0.0)
            for ahead in range(min(first[own + 1] - first[own], seats)):
                chance, later = reaches[first[own] + ahead], gain[seats - ahead :]
                for n in range(seats + 1):
                    value[n] += chance * later[n]
        total += value[seats] - (seats - capacity[flight]) * (value[seats] - value[max(seats - 1, 0)])
    return total
