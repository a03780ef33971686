"""The independent checker. It reads only the scenario's tables, so a fault in a formulation cannot hide in it too."""

from fleetplan.models.verify.verdict import Verdict, check_plan

__all__ = ["Verdict", "check_plan"]
