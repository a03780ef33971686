"""Dantzig-Wolfe decomposition by leg, for the enclosures that the descent leaves open.

The descent can stall where a leg's value has sharp kinks, as it has when demand is certain. This cannot, but it is
slower. A column is the traffic T[k] of one control of one leg, and the master mixes each leg's controls:

    max  sum of fare[b] * t[b]    subject to  t[b] <= sum over k of T[k, b] * mix[k] on every leg,  sum of mix <= 1

Its duals are a split of the fares. They are held in a box around the best split so far (the boxstep method), without
which they would swing from one extreme to another.
"""

from typing import Any

import highspy
import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Floats
from fleetplan.models.revenue.nested.legs import Legs
from fleetplan.models.revenue.nested.split_descent import LEAST_SHARE, Point
from fleetplan.models.revenue.odym.leg_coupling import dot

FIRST_BOX, NARROWEST_BOX = 0.02, 0.002  # of the fare
WIDEN, NARROW = 1.5, 0.9  # the box, after a round that lowered the bound and after one that did not
LEAST_GAIN = 1e-9  # of revenue, for a column to enter
MOST_PIVOTS = 50_000  # in one round


class ColumnGeneration:
    def __init__(self, legs: Legs, best: Point, capacity: Floats) -> None:
        self._legs, self._capacity, self._at_least = legs, capacity, legs.at_least(capacity)
        self._fare, self.best, self._box = legs.batch_fare[legs.batch], best, FIRST_BOX
        requests, flights = len(legs.batch), len(capacity)
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in (("output_flag", False), ("threads", 1), ("simplex_iteration_limit", MOST_PIVOTS)):
            self._highs.setOptionValue(option, value)
        self._highs.setOptionValue("presolve", "off")  # each round goes on from the last basis
        self._highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        upper = np.repeat([0.0, 1.0], [requests, flights])
        self._highs.addRows(len(upper), np.full(len(upper), -np.inf), upper, 0, [], [], [])
        each = sp.eye_array(requests + flights, requests, format="csc")
        self._add(sp.hstack([-each, each], format="csc"), np.zeros(2 * requests))  # traffic bought and sold at the box
        takes = sp.csc_array((np.ones(requests), (np.arange(requests), legs.batch)), (len(upper), len(legs.batch_fare)))
        self._add(takes, legs.batch_fare)
        self._columns, self._flight = sp.csc_array((requests, 0)), np.zeros(0, np.int64)
        self._price(best.parts, np.full(flights, -np.inf))

    def step(self) -> Floats:
        """Solve the master and price its split. Returns traffic by batch that every leg can carry."""
        parts, requests = self.best.parts, len(self._fare)
        at_box = np.concatenate([-(parts + self._box * self._fare), np.maximum(parts - self._box * self._fare, 0)])
        self._highs.changeColsCost(2 * requests, np.arange(2 * requests, dtype=np.int32), at_box)
        self._highs.run()
        solution, columns = self._highs.getSolution(), self._columns
        mix, duals = np.array(solution.col_value)[-columns.shape[1] :].clip(0), np.array(solution.row_dual)
        mix /= np.maximum(np.bincount(self._flight, mix)[self._flight], 1)  # in case the master was cut short
        split, bound = np.maximum(duals[:requests], LEAST_SHARE * self._fare), self.best.bound
        self._price(split * self._fare / self._legs.total_of_batch(split), duals[requests:])
        self._box = float(np.clip(self._box * (WIDEN if self.best.bound < bound else NARROW), NARROWEST_BOX, 1))
        return self._legs.least_by_batch(columns @ mix)

    def _price(self, parts: Floats, leg_duals: Floats) -> None:
        legs = self._legs
        values = legs.value(parts, self._capacity)
        if (bound := float(values.at(self._capacity).sum())) < self.best.bound:
            self.best = Point(parts, values, bound)
        traffic, _ = legs.sell_alone(values.rules, self._at_least)
        gain = np.bincount(legs.flight, parts * traffic, len(leg_duals)) - leg_duals
        entering = np.flatnonzero(gain > LEAST_GAIN * dot(parts, traffic))
        by_leg = sp.csc_array((traffic, (np.arange(len(parts)), legs.flight)), (len(parts), len(gain)))[:, entering]
        mixes = sp.eye_array(len(gain), format="csc")[:, entering]
        self._add(sp.vstack([-by_leg, mixes], format="csc"), np.zeros(len(entering)))
        self._columns = sp.hstack([self._columns, by_leg], format="csc")
        self._flight = np.append(self._flight, entering)

    def _add(self, columns: Any, profit: Floats) -> None:
        count, entries = len(profit), (columns.indptr[:-1].astype(np.int32), columns.indices.astype(np.int32))
        self._highs.addCols(count, profit, np.zeros(count), np.full(count, np.inf), columns.nnz, *entries, columns.data)
