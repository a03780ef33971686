import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.stats import gamma, nbinom

from fleetplan.models.revenue.spill import expected_traffic
from fleetplan.models.revenue.unconstraining.count_models import PoissonGamma
from fleetplan.models.revenue.unconstraining.estimates import apply_estimates, estimate_demand, summarise_estimates
from fleetplan.models.scenario import clean_table
from fleetplan.models.settings import Settings

pytestmark = pytest.mark.filterwarnings("error")
both_methods = pytest.mark.parametrize("method", ["likelihood", "swan"])


def bookings_of(demand, limit, prefix="P"):
    """Demand and limits are products x dates."""
    demand, limit = np.broadcast_arrays(np.atleast_2d(demand), limit)
    product, date = np.indices(demand.shape).reshape(2, -1).astype(str)
    table = {"product_id": prefix + product, "date": date, "bookings": np.fmin(demand, limit).ravel()}
    return clean_table("bookings", pd.DataFrame(table | {"limit": limit.ravel()}))


def history(kind, smallest, largest, products=200):
    rng, size = np.random.default_rng(0), (products, 52)
    mean = np.geomspace(smallest, largest, products)[:, None]
    std = np.sqrt(mean + (0.3 * mean) ** 2) if kind == "poisson" else {"steady": 0.08}.get(kind, 0.35) * mean
    limit = mean + std * rng.normal(0.2, 0.4, size)
    if kind == "poisson":
        return rng.poisson(mean * rng.gamma(1 / 0.09, 0.09, size)), np.maximum(np.round(limit + 0.4), 1)
    demand = rng.gamma((mean / std) ** 2, std**2 / mean, size)
    return (demand, limit) if kind == "fractional" else (np.round(demand), np.round(limit + 0.4))


@pytest.mark.parametrize(
    ("method", "kind", "smallest", "largest"),
    [
        *(("likelihood", *case) for case in [("poisson", 3, 60), ("poisson", 0.1, 3), ("steady", 20, 90)]),
        *((method, kind, 5, 80) for method in ("likelihood", "swan") for kind in ("fractional", "rounded")),
        ("swan", "poisson", 3, 60),
    ],
)
def test_total_demand_is_recovered(method, kind, smallest, largest):
    demand, limit = history(kind, smallest, largest)
    estimates = estimate_demand(bookings_of(demand, limit), method)
    assert estimates["bookings_mean"].sum() < 0.98 * demand.mean(axis=1).sum()
    assert estimates["demand_mean"].sum() == pytest.approx(demand.mean(axis=1).sum(), rel=0.02)
    assert estimates["demand_std"].sum() == pytest.approx(demand.std(axis=1, ddof=1).sum(), rel=0.07)


def test_one_product_gets_the_maximum_of_the_censored_likelihood():
    demand = np.random.default_rng(1).gamma(6, 5, 200)

    def badness(point):
        fitted = gamma(np.exp(point[0]), scale=np.exp(point[1]))
        return -fitted.logpdf(demand[demand < 32]).sum() - (demand >= 32).sum() * fitted.logsf(32)

    shape, scale = np.exp(minimize(badness, [2, 2], method="Nelder-Mead").x)
    estimate = estimate_demand(bookings_of(demand, 32), "likelihood").iloc[0]
    assert estimate["demand_mean"] == pytest.approx(shape * scale, rel=2e-3)
    assert estimate["demand_std"] == pytest.approx(np.sqrt(shape) * scale, rel=2e-2)


def test_swan_inverts_the_spill_formula():
    estimate = estimate_demand(bookings_of(np.random.default_rng(1).gamma(6, 5, 60), 32), "swan").iloc[0]
    traffic = expected_traffic(32, estimate["demand_mean"], estimate["demand_std"])
    assert traffic == pytest.approx(estimate["bookings_mean"], rel=1e-3)


@pytest.mark.parametrize("limit", [1, 2, 9])
def test_passengers_turned_away_agree_with_a_plain_sum(limit):
    count = np.arange(500)
    chance, lost = nbinom.pmf(count, 2, 1 / 3), np.maximum(count - limit, 0)
    found = PoissonGamma(np.array([4.0]), np.sqrt([12.0])).turned_away(np.array([limit]))
    assert np.ravel(found) == pytest.approx([chance @ lost, chance @ lost**2])


@both_methods
def test_an_uncensored_history_is_taken_as_it_is(method):
    demand = np.array([[0, 3, 1, 0, 7, 2, 0, 0, 1, 4], [0] * 10, [5] * 10])
    estimates = estimate_demand(bookings_of(demand, np.nan), method)
    assert estimates["demand_mean"].tolist() == pytest.approx(demand.mean(axis=1))
    assert estimates["demand_std"].tolist() == pytest.approx(demand.std(axis=1, ddof=1))
    assert not estimates["borrowed_spread"].any()


@both_methods
@pytest.mark.parametrize(
    ("demand", "limit", "flag", "least", "most"),
    [
        ([99] * 52, 20, "always closed", 25, 50),
        ([99], 20, "always closed", 20, 35),
        ([9] * 52, 1, "always closed", 1.5, 2.5),
        ([9] * 9, 0.02, "always closed", 0.02, 0.05),
        ([12, 30, 15], 20, "little history", 15.7, 22),
        ([0], np.nan, "little history", 0, 0),
        ([0, 0, 0, 1] * 13, 1, "no spread seen", 0.26, 0.6),
    ],
)
def test_a_history_that_shows_no_spread_borrows_one_and_stays_finite(method, demand, limit, flag, least, most):
    estimate = estimate_demand(bookings_of(demand, limit), method).iloc[0]
    mean = estimate["demand_mean"]
    assert (estimate["flag"], estimate["borrowed_spread"]) == (flag, True)
    assert least <= mean <= most
    assert estimate["demand_std"] == pytest.approx(np.sqrt(mean + (0.3 * mean) ** 2))


def test_spread_is_borrowed_from_the_same_fare_class_or_else_the_settings():
    rng, mean = np.random.default_rng(0), np.linspace(20, 60, 15)[:, None]
    draws = {name: mean * rng.gamma(cv**-2, cv**2, (15, 52)) for name, cv in [("Y", 0.1), ("Q", 0.5)]}
    lenders = [bookings_of(demand, np.nan, name) for name, demand in draws.items()]
    short = [bookings_of([40, 40], np.nan, name) for name in ("Ynew", "Qnew")]
    bookings = pd.concat(short + lenders)
    ids = bookings["product_id"].drop_duplicates()
    products = clean_table("products", pd.DataFrame({"product_id": ids, "fare_class": ids.str[0]}))
    assert estimate_demand(bookings, "likelihood", products)["demand_std"][:2].tolist() == pytest.approx([4, 20], 0.1)
    settings = Settings(demand_dispersion=0, demand_cv=0.2)
    assert estimate_demand(short[0], "likelihood", settings=settings)["demand_std"][0] == pytest.approx(8)


@both_methods
def test_dates_with_nothing_on_sale_say_nothing(method):
    estimates = estimate_demand(bookings_of([10] * 20, [np.nan] * 10 + [0] * 10), method)
    assert estimates[["demand_mean", "closed_dates"]].to_numpy().tolist() == [[10, 10]]


def test_a_whole_count_just_under_a_fractional_limit_is_closed():
    assert estimate_demand(bookings_of([10, 7], 10.4), "likelihood")["closed_dates"][0] == 1


@both_methods
def test_estimates_replace_only_the_forecasts_that_they_cover(method):
    forecasts = pd.DataFrame({"product_id": ["other", "P1", "P0"], "demand_mean": [1, 2, np.nan], "demand_std": 9})
    products = clean_table("products", forecasts)
    estimates = estimate_demand(bookings_of([[5] * 8, [5] * 8], [[np.nan], [0]]), method, products)
    assert estimates["flag"].tolist() == ["", "never on sale"]
    applied = apply_estimates(products, estimates)
    assert applied[["demand_mean", "demand_std"]].to_numpy().tolist() == [[1, 9], [2, 9], [5, 0]]
    assert products["demand_std"].tolist() == [9, 9, 9]


def test_the_summary_tells_what_was_censored_and_added():
    estimates = estimate_demand(bookings_of([[4, 8, 9, 5], [1, 2, 3, 4]], 8), "likelihood")
    summary = summarise_estimates(estimates)
    assert summary.pop("demand_added") == pytest.approx(estimates["demand_mean"].sum() - 8.75)
    assert summary == {"products": 2, "products_flagged": 2, "censored_share": 0.25, "bookings": 8.75}


@both_methods
def test_no_history_changes_nothing(method):
    products = clean_table("products", pd.DataFrame({"product_id": ["P"], "demand_mean": [3]}))
    estimates = estimate_demand(clean_table("bookings"), method, products)
    assert estimates.empty
    pd.testing.assert_frame_equal(apply_estimates(products, estimates), products)
