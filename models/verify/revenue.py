"""The checker's own value of the seats that a plan offers."""

from fleetplan.models.common.arrays import Floats
from fleetplan.models.verify import choice_revenue
from fleetplan.models.verify.certificates import Certificate, ChoiceCertificate, PartitionCertificate
from fleetplan.models.verify.partitioned_revenue import lower_side, upper_side
from fleetplan.models.verify.products import Products


def enclose_revenue(products: Products, capacity: Floats, certificate: Certificate) -> tuple[float, float]:
    """The least and the most that `capacity` (by flight) is worth. Both hold however poor the certificate is."""
    if isinstance(certificate, PartitionCertificate):
        return lower_side(products, capacity, certificate), upper_side(products, capacity, certificate)
    if isinstance(certificate, ChoiceCertificate):
        return choice_revenue.both_sides(products, capacity, certificate)
    from fleetplan.models.verify.nested_revenue import both_sides  # numba is slow to import

    return both_sides(products, capacity, certificate)
