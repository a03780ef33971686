"""Crew limits that the flights which a fleet must fly, or those which it may, already rule out."""

import numpy as np

from fleetplan.models.diagnosis.rules import Rules

ROUNDING = 1e-7  # hours


def block_hour_conflicts(rules: Rules) -> list[str]:
    fleets, hours = rules.scenario.fleets, rules.scenario.flights["block_minutes"].to_numpy() / 60
    least, most = fleets["min_block_hours"].fillna(0).to_numpy(), fleets["max_block_hours"].fillna(np.inf).to_numpy()
    alone, together = np.eye(len(fleets), dtype=bool), np.ones((1, len(fleets)), dtype=bool)
    reasons, blamed = [], np.zeros(len(fleets), dtype=bool)
    for group in np.vstack([alone, rules.groups, together]):
        must, may = hours @ rules.confined_to(group), hours @ rules.open_to(group)
        lowest, highest, name = least[group].sum(), most[group].sum(), rules.fleet_names(group)
        if (group & blamed).any() or (must <= highest + ROUNDING and may >= lowest - ROUNDING):
            continue
        blamed |= group
        reasons.append(
            f"The flights that only {name} may fly take {must:,.2f} block hours, and max_block_hours allows "
            f"{highest:,.10g}. Raise it, or lift a lock or a limit on these flights."
            if must > highest + ROUNDING
            else f"All the flights that {name} may fly take {may:,.2f} block hours, and min_block_hours asks for "
            f"{lowest:,.10g}. Lower it, or open more flights to that fleet."
        )
    return reasons
