"""Both sides of a plan's network revenue (ODYM, Smith 2004, 4.13-4.16), from a certificate."""

import numpy as np
from scipy.special import gammainccinv

from fleetplan.models.common.arrays import Floats
from fleetplan.models.verify.certificates import PartitionCertificate
from fleetplan.models.verify.gamma import share_carried, varies
from fleetplan.models.verify.products import Products


def lower_side(products: Products, capacity: Floats, certificate: PartitionCertificate) -> float:
    """What the allocation earns. A product that is on an overfull flight earns nothing."""
    seats = np.maximum(certificate.seats, 0)
    allocated = np.bincount(products.leg_flight, seats[products.leg_product], len(capacity))
    overfull = allocated > capacity * (1 + 1e-9)
    seats[products.leg_product[overfull[products.leg_flight]]] = 0
    return float((products.fare * products.mean * share_carried(seats, products.mean, products.variance)).sum())


def upper_side(products: Products, capacity: Floats, certificate: PartitionCertificate) -> float:
    """The Lagrangian: all seats at their bid prices, plus the most that each product gains by buying at those."""
    bid_prices, fare, mean = np.maximum(certificate.bid_prices, 0), products.fare, products.mean
    price = np.bincount(products.leg_product, bid_prices[products.leg_flight], len(fare))
    gain = mean * np.maximum(fare - price, 0)
    at = varies(mean, products.variance) & (price > 0) & (price < fare)
    fare, mean, variance, price = fare[at], mean[at], products.variance[at], price[at]
    seats = variance / mean * gammainccinv(mean**2 / variance, np.maximum(price / fare, 1e-300))
    gain[at] = np.maximum(fare * mean * share_carried(seats, mean, variance) - price * seats, 0)
    return float(gain.sum() + (bid_prices * capacity).sum())
