"""From a plan to what a planner reads: its checked value, and the tables behind that."""

from fleetplan.models.outcome.evaluation import evaluate_plan
from fleetplan.models.outcome.record import FORMAT_VERSION, Outcome
from fleetplan.models.outcome.simulated import with_simulation
from fleetplan.models.outcome.stage_tables import with_stage_tables

__all__ = ["FORMAT_VERSION", "Outcome", "evaluate_plan", "with_simulation", "with_stage_tables"]
