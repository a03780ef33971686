"""The evidence that a revenue model hands to the checker. Flights and products are rows of the scenario's tables."""

from dataclasses import dataclass

from fleetplan.models.common.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class PartitionCertificate:
    """For network revenue: an allocation, which proves the lower side, and bid prices, which prove the upper."""

    seats: Floats  # by product
    bid_prices: Floats  # by flight


@dataclass(frozen=True, eq=False)
class NestingCertificate:
    """For nested revenue: traffic, which proves the lower side, and a split of the fares, which proves the upper.

    A product's demand comes in equal, independent batches.
    """

    product: Ints  # by batch, in booking order
    traffic: Floats  # by batch
    part_flight: Ints  # the next three have an entry for each leg of each batch
    part_batch: Ints
    part: Floats  # of the fare


@dataclass(frozen=True, eq=False)
class ChoiceCertificate:
    """For passenger choice: sales, which prove the lower side, and bid prices, which prove the upper."""

    sales: Floats  # by product
    bid_prices: Floats  # by flight


Certificate = PartitionCertificate | NestingCertificate | ChoiceCertificate
