"""Censored maximum likelihood: an open date tells what demand was, and a closed one only that it reached the limit."""

from collections.abc import Iterator

import numpy as np

from fleetplan.models.common.arrays import Bools, Floats, Ints
from fleetplan.models.revenue.unconstraining.booking_history import History, distinct_rows
from fleetplan.models.revenue.unconstraining.count_models import LEAST_POISSON_DISPERSION, PoissonGamma, RoundedGamma
from fleetplan.models.revenue.unconstraining.fitting import fit_mean_and_std

_FRACTIONAL_RESOLUTION = 0.002  # of the mean, where bookings are not whole numbers
_CLEARLY_BETTER = 2.0  # in log-likelihood
_LEAD_BY_CHANCE = 0.3  # only the gamma can follow a Poisson sample that happens to be steadier than Poisson
_JURY_SIZE = 500


class Likelihood:
    """Scores each product as Poisson-gamma or as rounded gamma; `first_fit` finds out which."""

    def __init__(self, history: History) -> None:
        self._history = history
        signed = np.where(history.closed, -1 - history.bookings, history.bookings)
        self._rows, _, self._count = distinct_rows(history.product, signed)
        self._step = np.where(history.counts_whole, 1.0, _FRACTIONAL_RESOLUTION * history.average(history.bookings))
        self._poisson = np.zeros(history.products, bool)

    @property
    def least_dispersion(self) -> Floats:
        return LEAST_POISSON_DISPERSION * self._poisson

    def first_fit(self, mean: Floats, std: Floats, ceiling: Floats, chosen: Bools) -> tuple[Floats, Floats]:
        """Fit both models. Few dates can hardly tell them apart, so a product follows the rest unless it is sure."""
        whole = self._history.counts_whole

        def fit(poisson: Bools, fitted: Bools) -> tuple[Floats, Floats]:
            self._poisson = poisson
            found = fit_mean_and_std(self.score, mean, std, ceiling, self.least_dispersion, fitted)
            return np.array(found), self.score(*found, fitted)

        def gamma_lead(among: Bools) -> tuple[Floats, Floats]:
            found, score = fit(np.zeros_like(whole), among)
            return found, (score - poisson_score) * among

        poisson_fit, poisson_score = fit(whole, chosen & whole)
        jury = chosen & whole & (np.cumsum(chosen & whole) % (1 + (chosen & whole).sum() // _JURY_SIZE) == 0)
        votes = np.clip(gamma_lead(jury)[1], -_CLEARLY_BETTER, _CLEARLY_BETTER)
        if votes.sum() > _LEAD_BY_CHANCE * jury.sum():
            gamma_fit, lead = gamma_lead(chosen)
            self._poisson = whole & (lead < -_CLEARLY_BETTER)
        else:
            too_steady = poisson_fit[1] ** 2 < 1.01 * poisson_fit[0]
            gamma_fit, lead = gamma_lead(chosen & (too_steady | ~whole))
            self._poisson = whole & (lead < _CLEARLY_BETTER)
        best = np.where(self._poisson, poisson_fit, gamma_fit)
        return best[0], best[1]

    def score(self, mean: Floats, std: Floats, scored: Bools) -> Floats:
        history, total = self._history, np.zeros(len(mean))
        product = history.product[self._rows]
        for at, model in self._models(product, scored[product], mean, std):
            log_chance = model.log_chance(history.bookings[self._rows[at]], history.closed[self._rows[at]])
            total += np.bincount(product[at], self._count[at] * log_chance, len(mean))
        return total

    def moments(self, history: History, mean: Floats, std: Floats, wanted: Bools) -> tuple[Floats, Floats]:
        """The mean and standard deviation of `history`, with each closed date's demand filled in from the fit.

        Open dates count as they were seen, so the model's shape matters only beyond the limits.
        """
        demand, doubt = history.bookings.copy(), np.zeros(len(history.bookings))
        for at, model in self._models(history.product, history.closed & wanted[history.product], mean, std):
            chance = np.exp(model.log_chance(history.bookings[at], history.closed[at]))
            lost, lost_squared = (np.maximum(each, 0) / chance for each in model.turned_away(history.bookings[at]))
            demand[at] += lost
            doubt[at] = np.maximum(lost_squared - lost**2, 0)
        return history.average(demand), history.sample_std(history.variance(demand) + history.average(doubt))

    def _models(
        self, product: Ints, rows: Bools, mean: Floats, std: Floats
    ) -> Iterator[tuple[Ints, PoissonGamma | RoundedGamma]]:
        at = np.flatnonzero(rows & self._poisson[product])
        yield at, PoissonGamma(mean[product[at]], std[product[at]])
        at = np.flatnonzero(rows & ~self._poisson[product])
        yield at, RoundedGamma(mean[product[at]], std[product[at]], self._step[product[at]])
