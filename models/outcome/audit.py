"""The last gate before an optimiser's plan is shown: the checker must agree with all that the optimiser claims."""

from fleetplan.models.errors import SolverError
from fleetplan.models.outcome.valuation import Valuation
from fleetplan.models.solution import Solution

LEG_TOLERANCE = 1e-6
NETWORK_TOLERANCE = 2e-5  # a revenue model is solved only to a tolerance, which is a share of revenue
FAULTS_QUOTED = 10


def audited_bound(plan: Valuation, solution: Solution) -> float | None:
    """The solution's bound, lifted to the profit if rounding left it just below. Raises unless the plan is sound."""
    faults = plan.verdict.faults
    if faults:
        raise _refusal(f"it breaks {len(faults)} of the rules: " + "; ".join(faults[:FAULTS_QUOTED]))

    # The second term matters only where revenue and cost all but cancel.
    rounding = LEG_TOLERANCE * max(abs(plan.profit), 1.0)
    if plan.scenario.settings.objective == "profit":
        rounding += 1e-9 * (abs(plan.revenue) + abs(plan.cost))
    leeway = rounding
    if plan.scenario.wants_network_revenue:
        leeway = max(rounding, NETWORK_TOLERANCE * max(abs(plan.profit), plan.revenue))

    _agree("profit", plan.profit, solution.profit, leeway)
    _agree("cost", plan.verdict.cost, plan.cost, LEG_TOLERANCE * max(abs(plan.cost), 1.0))
    _agree("leg revenue", plan.verdict.leg_revenue, plan.leg_revenue, LEG_TOLERANCE * max(abs(plan.leg_revenue), 1.0))
    if solution.bound is None or solution.bound == float("inf"):
        return None
    if not plan.profit <= solution.bound + rounding:
        raise _refusal(f"its profit of {plan.profit:,.4f} exceeds the bound of {solution.bound:,.4f}")
    return max(float(solution.bound), plan.profit)


def _agree(figure: str, checked: float, claimed: float, leeway: float) -> None:
    if not abs(checked - claimed) <= leeway:  # written so that NaN fails
        raise _refusal(f"its {figure} is {checked:,.4f} by the checker, but was given as {claimed:,.4f}")


def _refusal(reason: str) -> SolverError:
    return SolverError(f"The checker refused the optimiser's plan, so nothing was written: {reason}")
