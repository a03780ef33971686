"""The rules of FAM with station purity (thesis 2.2-2.6 and 3.1-3.3): a function for each block of rows.

Whether a plan keeps them, the bound, the restrictions, the decomposition and the Pyomo model all follow from these.
"""

import numpy as np
import pandas as pd
import scipy.sparse as sp

from fleetplan.models.common.graphs import incidence, membership
from fleetplan.models.fam.base_stays import away_from_base
from fleetplan.models.fam.blocks import Rows, Rule, Slack, Terms
from fleetplan.models.fam.problem import Problem
from fleetplan.models.fam.variables import ground, left_at_end, taken, type_present

RULES: list[Rule] = []


def rule(declaration: Rule) -> Rule:
    RULES.append(declaration)
    return declaration


@rule
def cover(problem: Problem) -> Rows:
    """sum over the options o of a bundle of x[o] = 1    (2.2)"""
    return Rows({taken: membership(problem.options.bundle, problem.options.bundles)}, 1, 1)


@rule
def balance(problem: Problem) -> Rows:
    """ground in + arrivals - ground out - departures = 0    (2.3)

    A timeline's last node feeds its first, and its slack is a ferry flight. If the schedule does not repeat, aircraft
    are simply left there.
    """
    lines, cyclic = problem.timelines, problem.schedule.cyclic
    nodes, is_last = len(lines.station), np.roll(lines.opens, -1)
    tail = np.arange(nodes) - 1
    tail[lines.first] = lines.last if cyclic else -1
    terms: Terms = {
        taken: lines.inflow,
        ground: membership(np.arange(nodes), nodes) - membership(tail, nodes),
        left_at_end: -membership(lines.last[:0] if cyclic else lines.last, nodes),
    }
    slack = Slack(rows=is_last) if cyclic else None
    return Rows(terms, 0, 0, slack, lines.fleet, lines.station, defines=(ground, left_at_end), phase=lines.phase)


@rule
def plane_count(problem: Problem) -> Rows:
    """aircraft on the ground + aircraft busy at the counting line <= N[f]    (2.4)"""
    lines, fleets = problem.timelines, len(problem.aircraft)
    terms: Terms = {
        taken: sp.csr_array(problem.of_fleet * lines.counted),
        ground: membership(np.where(lines.opens, lines.fleet, -1), fleets),
    }
    return Rows(
        terms, at_most=problem.aircraft.astype(float), slack=Slack(), fleet=np.arange(fleets), phase=np.ones(fleets)
    )


@rule
def type_use(problem: Problem) -> Rows:
    """sum over a bundle's options o of one type of x[o] <= w[s, type], for each station s that it touches    (3.1)

    Where one type must serve the whole station the two sides are equal, which lets the solver substitute.
    """
    types, options = problem.types, problem.options
    counted = np.flatnonzero(types.is_counted)
    touches = sp.coo_array(
        types.visits[counted] @ membership(np.where(options.is_flown, options.bundle, -1), options.bundles)
    )
    station, option = counted[touches.row], touches.col.astype(np.int64)
    pair = np.zeros((len(types.limit), types.count), dtype=np.int64)
    pair[types.pairs] = np.arange(len(types.pairs[0]))
    key = (station * options.bundles + options.bundle[option]) * types.count + types.of_option[option]
    _, first, row = np.unique(key, return_index=True, return_inverse=True)
    station, kind, bundle = station[first], types.of_option[option[first]], options.bundle[option[first]]
    terms: Terms = {
        taken: incidence(row, option, (len(first), len(options))),
        type_present: -incidence(np.arange(len(first)), pair[station, kind], (len(first), len(types.pairs[0]))),
    }
    has_one_type = (types.limit[station] == 1) & types.must_fly(options.every)[bundle] & (not types.soft_limits)
    return Rows(terms, np.where(has_one_type, 0, -np.inf), 0, station=station, defines=(type_present,))


@rule
def station_limit(problem: Problem) -> Rows:
    """sum over types of w[s, type] <= SP[s]    (3.2)"""
    types, stations = problem.types, len(problem.types.limit)
    return Rows(
        {type_present: membership(types.pairs[0], stations)},
        at_most=types.limit,
        slack=Slack() if types.soft_limits else None,
        station=np.arange(stations),
        defines=(type_present,),
    )


@rule
def same_fleet(problem: Problem) -> Rows:
    """x[a, f] + sum over other fleets g of x[b, g] <= 1, for two bundles that are parts of one flight number"""
    options, fleets = problem.options, len(problem.aircraft)
    parts = pd.DataFrame({"number": problem.schedule.through, "bundle": problem.bundle_of}).drop_duplicates()
    pairs = parts.merge(parts, on="number").query("bundle_x != bundle_y")
    one, other = (np.repeat(pairs[end].to_numpy(), fleets) for end in ("bundle_x", "bundle_y"))
    fleet, is_flown = np.tile(np.arange(fleets), len(pairs)), options.is_flown
    flown = membership(np.where(is_flown, options.bundle, -1), options.bundles)
    flown_by = membership(np.where(is_flown, options.bundle * fleets + options.fleet, -1), options.bundles * fleets)
    terms = flown_by[one * fleets + fleet] + flown[other] - flown_by[other * fleets + fleet]
    return Rows({taken: terms}, at_most=1, slack=Slack(remedy="same_fleet_per_flight_number is off"), fleet=fleet)


@rule
def block_hours(problem: Problem) -> Rows:
    """min_block_hours[f] <= sum over the options o of fleet f of block hours[o] * x[o] <= max_block_hours[f]"""
    fleets, limits = problem.scenario.fleets, ("min_block_hours", "max_block_hours")
    hours = problem.scenario.flights[["block_minutes"]].to_numpy() / 60
    return Rows(
        {taken: sp.csr_array(problem.of_fleet * problem.by_option(hours))},
        at_least=fleets[limits[0]].to_numpy(float),
        at_most=fleets[limits[1]].to_numpy(float),
        slack=Slack(unit=hours.mean(), limits=limits),
        fleet=np.arange(len(fleets)),
    )


@rule
def base_stays(problem: Problem) -> Rows:
    """away[f] <= (I + turn) / P * arrivals at f's bases,  and  away[f] <= (I + turn) / (I + check) * N[f]

    `away` is the mean number of aircraft that are not idle at a base, P the period and I the interval. An aircraft is
    away for at most I and a turn for each check, and each check takes an arrival and a stay. So every routable plan
    keeps these rows (after Clarke et al., as in thesis chapter 2).
    """
    schedule, checks = problem.schedule, problem.maintenance
    fleet = np.flatnonzero(checks.applies & schedule.cyclic)
    if not len(fleet):
        return Rows({taken: sp.csr_array((0, len(problem.options)))})
    by_option, by_arc = away_from_base(problem, lambda _, minute: 1 - minute / schedule.period)
    lands_at_base = checks.is_base[schedule.destination]
    turn = schedule.ready - (schedule.departure + problem.scenario.flights["block_minutes"].to_numpy())[:, None]
    turn = (turn * lands_at_base).max(axis=0)[fleet]
    longest, cycle = (
        checks.interval_minutes[fleet] + more for more in (turn, np.maximum(turn, checks.check_minutes[fleet]))
    )
    arrivals = sp.csr_array(problem.of_fleet.multiply(problem.by_option(lands_at_base.astype(float))))[fleet]
    terms: Terms = {
        taken: sp.vstack(
            [by_option[fleet] - arrivals * (longest / schedule.period)[:, None], by_option[fleet]], format="csr"
        ),
        ground: by_arc[np.tile(fleet, 2)],
    }
    most = np.append(np.zeros(len(fleet)), longest / cycle * problem.aircraft[fleet])
    remedy = "{fleets} had a base on the routes that it must fly, shorter checks or a longer interval"
    return Rows(terms, at_most=most, slack=Slack(remedy=remedy), fleet=np.tile(fleet, 2))
