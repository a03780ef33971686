"""Settings by subject, for the stages to say which they ignore.

A setting that is in no group is in the cache key of every stage: forgetting one costs time, never a stale result.
"""

from fleetplan.models.reading_settings import ReadingSettings

READING = frozenset(ReadingSettings.model_fields)
SCHEDULE = frozenset({"horizon", "cyclic", "same_fleet_per_flight_number", "retime_minutes", "retime_step"})
CONNECTING = frozenset({"min_connection_minutes"})
ITINERARIES = frozenset(
    {"max_connection_minutes", "max_stops", "max_detour", "max_itineraries"}
    | {"connection_utility", "through_utility", "minute_utility"}
)
UNCONSTRAINING = frozenset({"unconstrain_method"})
GOAL = frozenset({"objective", "revenue"})
REVENUE = frozenset({"proration", "max_load_factor", "recapture"})
SPREAD = frozenset({"demand_dispersion", "demand_cv"})
PENALTIES = frozenset({"aircraft_cost", "change_penalty", "station_penalty"})
PURITY = frozenset({"purity", "purity_by", "large_spoke_operations", "unlimited_operations"})
HUBS = frozenset({"hubs"})
SEARCH = frozenset(
    {
        "method",
        "solver",
        "force_islands",
        "time_limit",
        "gap",
        "seed",
        "threads",
        "dual_improvement",
        "dual_memory",
        "fractional_subproblem",
        "skip_iterations",
        "sdm_integer",
    }
)
CUTS = frozenset({"cuts", "revenue_gap", "seat_penalty"})
SIMULATION = frozenset({"simulation_draws"})
NIGHTLY = frozenset({"min_gain_per_change", "hold_fall", "hold_rise"})

GROUPED = READING | SCHEDULE | UNCONSTRAINING | GOAL | REVENUE | SPREAD | PENALTIES | PURITY | HUBS | SEARCH | CUTS
GROUPED |= SIMULATION | NIGHTLY | CONNECTING | ITINERARIES
