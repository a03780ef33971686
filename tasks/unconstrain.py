"""The `unconstrain` stage: demand estimated from booking history replaces the products' forecasts."""

from fleetplan.tasks import setting_groups as groups
from fleetplan.tasks.stage import Contents, Inputs, Stage


def _unconstrain(inputs: Inputs) -> Contents:
    from fleetplan.models.revenue.unconstraining.estimates import apply_estimates, estimate_demand

    products = inputs.table("scenario.products")
    estimates = estimate_demand(
        inputs.table("history.bookings"), inputs.settings.unconstrain_method, products, inputs.settings
    )
    return {"scenario.products": apply_estimates(products, estimates), "demand.estimates": estimates}


UNCONSTRAIN = Stage(
    "unconstrain",
    _unconstrain,
    reads=("scenario.products", "history"),
    ignores=groups.GROUPED - groups.UNCONSTRAINING - groups.SPREAD,
)
