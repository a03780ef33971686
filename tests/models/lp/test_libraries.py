"""What the search needs of HiGHS and SciPy, and some of their releases lack. CI also runs this at the floors."""

from types import SimpleNamespace

import numpy as np
import pytest
import scipy.sparse as sp

from fleetplan.models.common.clock import Clock
from fleetplan.models.lp.highs import load, run
from fleetplan.models.lp.program import Lp
from fleetplan.models.odfam.thesis_methods import EarlierSolutions


def test_an_lp_that_was_interrupted_can_be_solved_again():
    """As a station group's is, each time that it is priced."""
    rng, size = np.random.default_rng(0), 20
    sides = np.full(size, -np.inf), np.full(size, 3.0)
    lp = Lp.over(rng.random(size), np.ones(size), np.ones(size, bool))
    lp = lp.with_rows(sp.csr_array(rng.random((size, size))), *sides)
    highs = load(lp, integer=False)
    assert not run(highs, Clock.start(60).until(lambda: True)).finished
    again = run(highs, Clock.start(60))
    assert again.finished
    assert again.value == pytest.approx(run(load(lp, integer=False), Clock.start(60)).value)


def test_weighing_earlier_solutions_stops_quietly_when_time_is_up():
    def sell(seats):
        return SimpleNamespace(revenue=100 * np.sqrt(seats).sum(), bid_prices=50 / np.sqrt(seats))

    earlier = EarlierSolutions([np.array([1.0, 100.0]), np.array([100.0, 1.0])], [500.0, 500.0])
    earlier.weights = np.ones(1)
    earlier.weigh_for_profit(SimpleNamespace(sell=sell), Clock.start(0))
    assert earlier.weights.sum() == pytest.approx(1)
    assert len(earlier.weights) == 2
