"""Whether a night is so unlike the last good one that a person should look before it is used."""

from fleetplan.models.outcome.input_changes import RunInputs
from fleetplan.models.outcome.record import Summary

# Near break-even any change is a large share of profit, so it is measured against at least this share of revenue.
LEAST_MARGIN = 0.1


def reasons_to_hold(before: Summary, before_inputs: RunInputs, now: Summary, now_inputs: RunInputs) -> list[str]:
    """A sentence for each figure that moved by more than tonight's `hold_fall` or `hold_rise`."""
    figures = [
        ("Flights", len(before_inputs.tables["flights"]), len(now_inputs.tables["flights"]), 0.0),
        ("Demand", _demand(before_inputs), _demand(now_inputs), 0.0),
        *_objective(before, now),
    ]
    reasons = []
    for label, old, new, least_base in figures:
        base = max(abs(old), least_base)
        verb, setting = ("fell", "hold_fall") if new < old else ("rose", "hold_rise")
        allowed = now["settings"][setting]
        if base and allowed and abs(new - old) > allowed * base:
            share = f"{abs(new - old) / base:.1%}" + ("" if base == abs(old) else f" of {base:,.0f}")
            reasons.append(f"{label} {verb} by {share}, from {old:,.0f} to {new:,.0f}; {setting} is {allowed:g}.")
    return reasons


def _demand(inputs: RunInputs) -> float:
    return float(inputs.tables["products"]["demand_mean"].sum()) if "products" in inputs.tables else 0.0


def _objective(before: Summary, now: Summary) -> list[tuple[str, float, float, float]]:
    if before["settings"]["objective"] != now["settings"]["objective"]:
        return []
    if now["settings"]["objective"] == "aircraft":
        return [("Aircraft used", -before["profit"], -now["profit"], 0.0)]
    least_base = LEAST_MARGIN * before["revenue"]
    if before["settings"]["revenue"] == now["settings"]["revenue"]:
        return [("Profit", before["profit"], now["profit"], least_base)]
    return [("Profit at leg revenue", before["leg_profit"], now["leg_profit"], least_base)]  # every model gives it
