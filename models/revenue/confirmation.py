"""No revenue is reported unless the checker, by code of its own, finds the same two sides."""

from fleetplan.models.errors import SolverError
from fleetplan.models.revenue.interface import Sales
from fleetplan.models.verify.products import Products
from fleetplan.models.verify.revenue import enclose_revenue

TOLERANCE = 1e-6  # of revenue: the two cut the tails of demand at different places
PROMISED_GAP = 3e-4  # of revenue, between the two sides


def confirmed(sales: Sales, products: Products) -> Sales:
    least, most = enclose_revenue(products, sales.capacity, sales.certificate)
    leeway = TOLERANCE * max(sales.bound, 1.0)
    if not (sales.revenue <= least + leeway and most <= sales.bound + leeway):  # written so that NaN fails
        raise SolverError(
            f"The checker refused the plan's revenue, so nothing was written: it lies between {least:,.4f} and "
            f"{most:,.4f} by the checker, but was given as between {sales.revenue:,.4f} and {sales.bound:,.4f}"
        )
    return sales


def width_warnings(sales: Sales) -> list[str]:
    if sales.gap <= PROMISED_GAP:
        return []
    return [f"Revenue is known only to lie between {sales.revenue:,.0f} and {sales.bound:,.0f}. The lower is shown."]
