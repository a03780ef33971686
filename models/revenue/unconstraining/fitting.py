"""Maximise a score for many products at once, each with its own mean and standard deviation."""

from collections.abc import Callable

import numpy as np

from fleetplan.models.common.arrays import Bools, Floats

_CV_RANGE = (0.003, 30.0)
_NUDGE = 2e-4
_SETTLED = 1e-2  # a Newton step this short leaves about its square to go
_MOST_STEPS = 60

# How well each product's history fits a mean and a standard deviation. Only the products in the mask need be scored.
Score = Callable[[Floats, Floats, Bools], Floats]
Height = Callable[[Floats, Bools], Floats]


def fit_mean_and_std(
    score: Score, mean: Floats, std: Floats, ceiling: Floats, least_dispersion: Floats, chosen: Bools
) -> tuple[Floats, Floats]:
    """The best fit for the `chosen` products, starting from `mean` and `std`. Dispersion is variance over mean."""

    def moments(at: Floats) -> tuple[Floats, Floats]:
        return np.exp(at[0]), np.exp(at[0] / 2 + at[1])

    narrowest, widest = (np.maximum(cv * np.sqrt(mean), np.sqrt(least_dispersion)) for cv in _CV_RANGE)
    lowest, highest = np.log([mean / 100, narrowest]), np.log([ceiling, widest])
    start = np.clip(np.log([mean, std / np.sqrt(mean)]), lowest, highest)
    return moments(_climb(lambda at, mask: score(*moments(at), mask), start, lowest, highest, chosen))


def fit_mean(score: Score, mean: Floats, std_at: Callable[[Floats], Floats], ceiling: Floats, chosen: Bools) -> Floats:
    """The same where the standard deviation follows from the mean."""

    def height(at: Floats, mask: Bools) -> Floats:
        return score(np.exp(at[0]), std_at(np.exp(at[0])), mask)

    best = _climb(height, np.log([mean]), np.array([[-np.inf]]), np.log([ceiling]), chosen)
    return np.asarray(np.exp(best[0]))


def _climb(height: Height, start: Floats, lowest: Floats, highest: Floats, chosen: Bools) -> Floats:
    """Newton's method in a trust region. Points are parameters x products, and a product rests once it has settled."""
    point, moving, radius = start, chosen, np.full(len(chosen), 0.5)
    level = height(point, moving)
    for _ in range(_MOST_STEPS):
        if not moving.any():
            break
        gradient, hessian = _derivatives(height, point, level, moving)
        free = ~(((point >= highest) & (gradient > 0)) | ((point <= lowest) & (gradient < 0)))
        step = np.zeros(point.shape)
        step[:, moving] = _newton_step((gradient * free)[:, moving], (hessian * free * free[:, None])[:, :, moving])
        length = np.abs(step).max(axis=0)
        ahead = np.clip(point + step * np.minimum(1, radius / np.maximum(length, 1e-300)), lowest, highest)
        ahead_level = height(ahead, moving)
        better = moving & (ahead_level > level)
        point, level = np.where(better, ahead, point), np.where(better, ahead_level, level)
        radius = np.where(better, np.minimum(2 * radius, 0.5), np.minimum(radius, length) / 4)
        moving = moving & ~(better & (length < _SETTLED)) & (radius > _NUDGE)
    return point


def _derivatives(height: Height, point: Floats, level: Floats, mask: Bools) -> tuple[Floats, Floats]:
    """By differences, since the incomplete gamma function has no handy derivative in its shape."""
    nudges = _NUDGE * np.eye(len(point))[:, :, None]
    up, down = (np.array([height(point + sign * nudge, mask) for nudge in nudges]) for sign in (1, -1))
    hessian = np.eye(len(point))[:, :, None] * (up - 2 * level + down)
    if len(point) == 2:
        hessian[0, 1] = hessian[1, 0] = height(point + _NUDGE, mask) - up[0] - up[1] + level
    return (up - down) / (2 * _NUDGE), hessian / _NUDGE**2


def _newton_step(gradient: Floats, hessian: Floats) -> Floats:
    """Uphill even where the score is not concave, by taking the size of each curvature and not its sign."""
    curvature, axes = np.linalg.eigh(hessian.transpose(2, 0, 1))
    along_axes = np.einsum("pij,ip->pj", axes, gradient) / np.maximum(np.abs(curvature), 1e-12)
    return np.asarray(np.einsum("pij,pj->ip", axes, along_axes))
