"""From booking history, which limits cut short, to each product's demand (thesis 2.3.5)."""

from typing import Literal

import numpy as np
import pandas as pd

from fleetplan.models.common.arrays import Bools, Floats
from fleetplan.models.revenue.unconstraining.booking_history import History, build_history
from fleetplan.models.revenue.unconstraining.borrowed_spread import spread_law
from fleetplan.models.revenue.unconstraining.censored_likelihood import Likelihood
from fleetplan.models.revenue.unconstraining.fitting import fit_mean, fit_mean_and_std
from fleetplan.models.revenue.unconstraining.swan import SpillInversion
from fleetplan.models.settings import Settings

Method = Literal["likelihood", "swan"]

_FEWEST_OPEN_DATES = 8
_SMALL_COUNT = 10
_MOST_DEMAND_PER_BOOKING = 2.5  # caps an estimate, against the product's best date


def estimate_demand(
    bookings: pd.DataFrame, method: Method, products: pd.DataFrame | None = None, settings: Settings | None = None
) -> pd.DataFrame:
    """A row for each product in `bookings`; docs/revenue.md explains the columns.

    `products` gives fare classes to borrow within, and a forecast for a product that was never on sale. `settings`
    gives the spread when no product has one to lend.
    """
    ids, everything = build_history(bookings)
    history = everything.where(everything.limit > 0)  # a date with nothing on sale says nothing about demand
    known = pd.DataFrame() if products is None else products.set_index("product_id")
    known = known.reindex(index=ids, columns=["fare_class", "demand_mean", "demand_std"])
    flag = _flags(history, method)
    mean, std = _fit(history, method, flag == "", known["fare_class"].astype("str").fillna(""), settings or Settings())
    keeps_forecast = (flag == "never on sale") & known["demand_mean"].notna().to_numpy()
    mean = np.where(keeps_forecast, known["demand_mean"].to_numpy(float), mean)
    booked = everything.average(everything.bookings)
    return pd.DataFrame(
        {
            "product_id": ids,
            "demand_mean": mean,
            "demand_std": np.where(keeps_forecast, known["demand_std"].to_numpy(float), std),
            "dates": everything.dates,
            "closed_dates": everything.total(everything.closed).astype(np.int64),
            "bookings_mean": booked,
            "demand_added": mean - booked,
            "borrowed_spread": (flag != "") & (flag != "never on sale"),
            "flag": pd.Series(flag, dtype="str"),
        }
    )


def apply_estimates(products: pd.DataFrame, estimates: pd.DataFrame) -> pd.DataFrame:
    """The products table, with each estimate in place of its product's forecast."""
    row = pd.Index(estimates["product_id"]).get_indexer(pd.Index(products["product_id"]))
    applied = products.copy()
    for column in ("demand_mean", "demand_std"):
        applied.loc[row >= 0, column] = estimates[column].to_numpy(float)[row[row >= 0]]
    return applied


def summarise_estimates(estimates: pd.DataFrame) -> dict[str, float]:
    """How much of the history was censored, and how much demand (passengers a date) was added to the bookings."""
    return {
        "products": len(estimates),
        "products_flagged": int((estimates["flag"] != "").sum()),
        "censored_share": float(estimates["closed_dates"].sum() / max(estimates["dates"].sum(), 1)),
        "bookings": float(estimates["bookings_mean"].sum()),
        "demand_added": float(estimates["demand_added"].sum()),
    }


def _flags(history: History, method: Method) -> np.typing.NDArray[np.str_]:
    """Why each product cannot show its own spread, or "" if it can."""
    open_dates = history.where(~history.closed)
    all_alike = open_dates.highest(open_dates.bookings) == -open_dates.highest(-open_dates.bookings)
    limited, best_date = history.total(np.isfinite(history.limit)) > 0, history.highest(history.bookings)
    reasons = {
        "never on sale": history.dates == 0,
        "always closed": open_dates.dates == 0,
        "little history": open_dates.dates < _FEWEST_OPEN_DATES,
        "no spread seen": all_alike & (open_dates.dates < history.dates),
        # The spill formula is continuous, and would mistake the coarseness of small counts for spread.
        "small counts": (method == "swan") & history.counts_whole & limited & (best_date < _SMALL_COUNT),
    }
    return np.select(list(reasons.values()), list(reasons), "")


def _fit(
    history: History, method: Method, own_spread: Bools, fare_class: "pd.Series[str]", settings: Settings
) -> tuple[Floats, Floats]:
    booked, booked_std = history.average(history.bookings), history.sample_std(history.variance(history.bookings))
    best_date = np.maximum(history.highest(history.bookings), 1e-9)
    censored = (booked > 0) & (history.total(history.closed if method == "likelihood" else history.limit < np.inf) > 0)
    # If every date closed, more demand always fits better. Supposing one more date that just stayed open ends that.
    always_closed = np.flatnonzero(censored & (history.total(~history.closed) == 0))
    anchored = history.with_open_date(always_closed, best_date[always_closed])
    model = Likelihood(anchored) if method == "likelihood" else SpillInversion(anchored, own_spread)
    start, ceiling = np.maximum(booked, 1e-9), _MOST_DEMAND_PER_BOOKING * best_date
    alone, borrowing = censored & own_spread, censored & ~own_spread

    mean, std = model.first_fit(start, booked_std + 0.02 * start, ceiling, alone)
    first_mean, first_std = np.where(alone, model.moments(history, mean, std, alone), (booked, booked_std))
    law = spread_law(first_mean, first_std, own_spread & (first_std > 0), fare_class, settings)

    def tempered(mean: Floats, std: Floats, scored: Bools) -> Floats:
        # Under censoring, a spread that is too wide by chance adds more demand than one too narrow takes away.
        return model.score(mean, std, scored) + law.plausibility(mean, std)

    def borrowed_std(mean: Floats) -> Floats:
        return np.maximum(law.std(mean), 0.01 * mean)

    mean, std = fit_mean_and_std(tempered, mean, std, ceiling, model.least_dispersion, alone)
    mean = np.where(alone, mean, fit_mean(model.score, start, borrowed_std, ceiling, borrowing))
    mean, std = model.moments(history, mean, np.where(alone, std, borrowed_std(mean)), censored)
    mean = np.where(censored, np.clip(mean, booked, ceiling), booked)
    return mean, np.select([~own_spread, censored], [law.std(mean), std], booked_std)
