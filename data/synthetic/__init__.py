"""Seeded synthetic airlines, each with a plan that is known to keep every rule at maximum purity."""

from fleetplan.data.synthetic.airline import SyntheticAirline, generate, generate_airline
from fleetplan.data.synthetic.shapes import Shape
from fleetplan.data.synthetic.writing import write_scenario

__all__ = ["Shape", "SyntheticAirline", "generate", "generate_airline", "write_scenario"]
