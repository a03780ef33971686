"""Flights that no aircraft could fly and still have its checks."""

import numpy as np

from fleetplan.models.common.formatting import listed
from fleetplan.models.common.graphs import components
from fleetplan.models.diagnosis.rules import Rules
from fleetplan.models.network.maintenance import build_maintenance


def unmaintainable_flights(rules: Rules) -> list[str]:
    schedule, checks = rules.schedule, build_maintenance(rules.scenario, rules.schedule)
    is_too_long = rules.scenario.flights[["block_minutes"]].to_numpy() > checks.interval_minutes
    has_no_base = np.zeros_like(rules.legal)
    for fleet in np.flatnonzero(checks.applies & schedule.cyclic):
        may_fly = rules.legal[:, fleet]
        region = components(len(schedule.stations), schedule.origin[may_fly], schedule.destination[may_fly])
        has_no_base[:, fleet] = ~np.isin(region[schedule.origin], region[checks.is_base[:, fleet]])
    is_stuck = ~(rules.legal & ~is_too_long & ~has_no_base).any(axis=1) & ~schedule.optional
    reasons = []
    if (flights := is_stuck & (rules.legal & has_no_base).any(axis=1)).any():
        fleets = np.flatnonzero((rules.legal & has_no_base)[flights].any(axis=0))
        visits = np.bincount(schedule.destination[flights], minlength=len(schedule.stations))
        reasons.append(
            f"{rules.flight_names(flights)} can be flown only by fleets that reach no base from there: "
            f"{listed(schedule.fleets[fleets])}. Name one of them in maintains at a station such as "
            f"{schedule.stations[int(visits.argmax())]}."
        )
    if (flights := is_stuck & ~flights).any():
        reasons.append(f"{rules.flight_names(flights)} take longer than maintenance_interval_hours allows. Raise it.")
    return reasons
