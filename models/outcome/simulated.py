"""The booking simulation's result in a run's summary, with a warning wherever it shows a clear loss."""

from fleetplan.models.outcome.record import Outcome, Summary


def with_simulation(outcome: Outcome, simulation: Summary) -> Outcome:
    """`simulation` is what `simulate_plan` returns."""
    summary, losses = outcome.summary, []
    if loss := _clear_loss(simulation, "gain_over_leg_plan", "the leg plan"):
        losses.append(
            loss + (" That plan was not routed." if summary["maintenance"] else " Set revenue = leg to get that plan.")
        )
    if loss := _clear_loss(simulation, "gain_over_fixed_schedule", "the plan for the schedule as it stands"):
        losses.append(loss)
    if loss := _clear_loss(simulation, "profit_change", "the current plan"):
        losses.append(loss + (" That plan breaks rules." if summary["current_plan"]["faults"] else ""))
    added = {"simulation": simulation | {"losses": losses}, "warnings": [*losses, *summary["warnings"]]}
    return Outcome(summary | added, outcome.tables)


def _clear_loss(simulation: Summary, key: str, rival: str) -> str:
    if simulation.get(key) is None or simulation[f"{key}_interval"][1] > -0.5:
        return ""
    low, high = simulation[f"{key}_interval"]
    return (
        f"In the booking simulation this plan earns {-simulation[key]:,.0f} less than {rival} "
        f"(95% confidence: {-high:,.0f} to {-low:,.0f} less)."
    )
