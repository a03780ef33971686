"""The sales LP with the seats left open, to be solved together with the assignment. Its duals give a split.

Sales are in hundreds of passengers, and each y is multiplied by its demand, so that all are about as large as x.
"""

import numpy as np
import scipy.sparse as sp

from fleetplan.models.common.arrays import Bools, Floats
from fleetplan.models.common.graphs import membership
from fleetplan.models.revenue.choice.layout import Layout
from fleetplan.models.revenue.choice.prices import priced_at
from fleetplan.models.revenue.choice.splitting import Split, exact_split
from fleetplan.models.revenue.interface import LinearSales

UNIT = 100.0  # passengers

Row = dict[int, sp.csr_array]  # by block of columns
STATES, SALES, SCALES = range(3)


def plain_form(layout: Layout, seats: Floats) -> LinearSales:
    """A flight's seats are the mean of its fleets', so a small part of a large aircraft carries its dearest fares."""
    flights = len(seats)
    seat_rows: Row = {STATES: -_on_states(np.pad(seats / UNIT, ((0, 0), (0, 1)))), SALES: layout.uses}

    def split_of(duals: Floats) -> Floats:
        return exact_split(layout, priced_at(layout, seats[:, 0], duals[:flights].clip(0) / UNIT)).packed()

    return LinearSales(*_stacked(layout, [seat_rows], 3), split_of)


def split_form(layout: Layout, seats: Floats) -> LinearSales:
    """Each leg has a copy of its markets' sales s and y for its small fleets, and another for its large ones.

    With w for the weight of those fleets, and R for the market's demand on other legs, each copy keeps

        s <= mean * y        sum of s <= seats
        w - (outside + attraction * R) * y <= attraction * sum of s <= w - outside * y

    and the copies add up to the market's own. Where `outside` is 0, y has no limit and the left side
    is dropped. A copy for every fleet is hardly tighter, and several times slower.
    """
    entries, groups, market = layout.uses.nnz, len(layout.group_market), layout.group_market
    mean, total = layout.mean[layout.entry_product], layout.by_market(layout.mean)[market]
    own, flight = layout.by_group(mean), layout.entry_flight[layout.group_start[:-1]]
    outside, attraction = layout.markets.outside[market], layout.markets.attraction[market]
    with_rest = outside + attraction * (total - own).clip(0)
    group = np.repeat(np.arange(groups), np.diff(layout.group_start))
    sold = _scaled(attraction * own, membership(group, groups))

    least_unflown = np.divide(own / UNIT, with_rest, out=np.zeros(groups), where=outside > 0)
    is_dropped = np.arange(seats.shape[1] + 1) == np.full((len(seats), 1), seats.shape[1])
    same_sales: Row = {SALES: membership(layout.entry_product, len(layout.fare)).T.tocsr()}
    same_scale: Row = {
        STATES: _scaled(least_unflown, _on_states(is_dropped)[flight]),
        SCALES: -_scaled(own / total, membership(market, len(layout.mean_fare)).T),
    }
    rows, is_small = [same_sales, same_scale], _is_small(seats)
    for copy, fleets in enumerate([is_small, ~is_small]):
        sales, scale = 3 + 2 * copy, 4 + 2 * copy
        same_sales[sales], same_scale[scale] = -_diagonal(np.ones(entries)), _diagonal(np.ones(groups))
        weight = _scaled(own / UNIT, _on_states(np.pad(fleets, ((0, 0), (0, 1))))[flight])
        rows += [
            {sales: _diagonal(np.ones(entries)), scale: -_scaled(mean / own[group], membership(group, groups).T)},
            {STATES: -weight, sales: sold, scale: _diagonal(outside)},
            {STATES: _scaled((outside > 0).astype(np.float64), weight), sales: -sold, scale: -_diagonal(with_rest)},
            {
                STATES: -_on_states(np.pad(seats * fleets / UNIT, ((0, 0), (0, 1)))),
                sales: membership(layout.entry_flight, len(seats)),
            },
        ]

    def split_of(duals: Floats) -> Floats:
        return Split(duals[:entries] / UNIT, duals[entries : entries + groups] * own / UNIT).packed()

    return LinearSales(*_stacked(layout, rows, 7), split_of)


def _is_small(seats: Floats) -> Bools:
    """The fleets below the widest step in size."""
    sizes = np.unique(seats)
    is_small: Bools = seats <= sizes[np.argmax(np.diff(np.log(sizes), append=np.log(sizes[-1])))]
    return is_small


def _stacked(layout: Layout, rows: list[Row], blocks: int) -> tuple[Floats, sp.csr_array, sp.csr_array, Floats]:
    """The rows, whose right sides are 0, and then each market's own."""
    markets, total = layout.markets, layout.by_market(layout.mean)
    in_market = membership(layout.market, len(total))
    rows = [
        *rows,
        {
            SALES: _diagonal(np.ones(len(layout.fare))),
            SCALES: -_scaled(layout.mean / total[layout.market], in_market.T),
        },
        {SALES: _scaled(markets.attraction * total, in_market), SCALES: _diagonal(markets.outside)},
    ]
    matrix = sp.csr_array(sp.block_array([[row.get(block) for block in range(blocks)] for row in rows], format="csr"))
    matrix.eliminate_zeros()
    states = next(row[STATES].shape[1] for row in rows if STATES in row)
    profit = np.pad(UNIT * layout.fare, (0, matrix.shape[1] - states - len(layout.fare)))
    return profit, matrix[:, states:], matrix[:, :states], np.pad(total / UNIT, (matrix.shape[0] - len(total), 0))


def _on_states(table: Floats | Bools) -> sp.csr_array:
    """A row for each flight, holding its row of the table."""
    flights, states = table.shape
    return sp.csr_array(membership(np.repeat(np.arange(flights), states), flights) * table.ravel().astype(float))


def _scaled(factors: Floats, rows: sp.csr_array | sp.csc_array) -> sp.csr_array:
    return sp.csr_array(_diagonal(factors) @ rows)


def _diagonal(values: Floats) -> sp.csr_array:
    return sp.diags_array(values, format="csr")
