"""Every setting of a run, declared once. Flags, scenario.toml and deployment parameters all come from here."""

from typing import Literal

from pydantic import Field, PositiveInt, field_validator

from fleetplan.models.reading_settings import ReadingSettings

MINUTES_PER_DAY = 1440
LONGEST_MOVE = 180  # minutes
FEWEST_DRAWS = 2  # for a confidence interval

HubConfiguration = Literal["auto", "min-subproblem", "disconnect", "non-sp1"]
Revenue = Literal["nested", "network", "leg", "choice"]
NETWORK_MEASURES = ("network", "nested", "choice")  # the revenues that count whole itineraries
Proration = Literal["straight-rate", "mileage", "segment"]


class Settings(ReadingSettings):
    """How to plan a scenario."""

    horizon: Literal["daily", "weekly"] = Field("daily", description="The length of the schedule.")
    cyclic: bool = Field(True, description="The schedule repeats. If false, aircraft start and end anywhere.")
    same_fleet_per_flight_number: bool = Field(False, description="Fly all legs of a flight number with one fleet.")

    retime_minutes: int = Field(0, ge=0, le=LONGEST_MOVE, description="How far any flight may move, either way.")
    retime_step: int = Field(5, ge=1, le=LONGEST_MOVE, description="The minutes in which a flight moves.")
    min_connection_minutes: int = Field(35, ge=0, description="The least time that a passenger needs to connect.")

    max_connection_minutes: int = Field(240, ge=0, description="From markets: the longest wait that is offered.")
    max_stops: int = Field(2, ge=0, le=2, description="From markets: the most stops on an itinerary.")
    max_detour: float = Field(1.7, ge=1, description="From markets: an itinerary's length over the shortest way's.")
    max_itineraries: int = Field(10, ge=1, description="From markets: those with stops that a market keeps each day.")
    connection_utility: float = Field(-2.8, le=0, description="From markets: the logit utility of a change of flight.")
    through_utility: float = Field(-1.4, le=0, description="From markets: that of a stop on one flight number.")
    minute_utility: float = Field(-0.006, le=0, description="From markets: that of each minute of the journey.")

    objective: Literal["profit", "aircraft"] = Field("profit", description="Earn the most, or use the fewest aircraft.")
    revenue: Revenue | None = Field(
        None,
        description="Seats are nested across the network (the default where there are products), set aside for each "
        "product (network), sold by each flight alone (leg), or sold to passengers who choose among products (choice).",
    )
    recapture: float = Field(1.0, ge=0, le=1, description="How fully spilled passengers choose again; 0 is not at all.")
    proration: Proration = Field("straight-rate", description="How a connecting fare is split among its legs.")
    max_load_factor: float = Field(1.0, gt=0, le=1, description="The share of its seats that a full flight fills.")
    aircraft_cost: float = Field(0.0, ge=0, description="Money per aircraft used, for fleets that give none.")
    change_penalty: float = Field(0.0, ge=0, description="Money per flight that leaves its current_fleet.")

    demand_dispersion: float = Field(1.0, ge=0, description="d in a missing demand_std, sqrt(d*mean + (k*mean)^2).")
    demand_cv: float = Field(0.3, ge=0, description="k in a missing demand_std, sqrt(d*mean + (k*mean)^2).")
    unconstrain_method: Literal["likelihood", "swan"] = Field(
        "likelihood", description="How demand is estimated from bookings."
    )

    purity: Literal["none", "moderate", "maximum"] = Field("none", description="How few types a spoke may see.")
    purity_by: Literal["family", "fleet"] = Field("family", description="What purity and max_fleets count as a type.")
    station_penalty: float = Field(0.0, ge=0, description="Money per station and type pair in use.")
    large_spoke_operations: int = Field(
        20, ge=0, description="From this many arrivals and departures, moderate purity allows a second type."
    )
    unlimited_operations: int | None = Field(
        None, ge=0, description="From this many arrivals and departures, purity sets no limit (100 daily, 60 weekly)."
    )

    method: Literal["auto", "fam", "sdm"] = Field("auto", description="One model, or station decomposition.")
    solver: str = Field("highs", description="highs, or the name of another MIP solver that Pyomo knows.")
    force_islands: bool = Field(False, description="Search only plans that leave no aircraft between islands.")
    time_limit: float = Field(300.0, gt=0, description="Seconds for all optimisation in a run.")
    gap: float = Field(0.0001, ge=0, lt=1, description="Stop when the plan is proven this close to the best.")
    seed: int = Field(0, ge=0, lt=2**31, description="Seed of the search and of the booking simulation.")
    threads: int | None = Field(None, ge=1, description="Cores to use (default: all).")

    hubs: HubConfiguration | PositiveInt = Field(
        "auto", description="A hub configuration or a number of hubs. auto takes the stations table's hubs, if any."
    )
    dual_improvement: Literal["none", "all", "recent", "line"] = Field(
        "all", description="Which earlier duals the second-stage master mixes (thesis 3.8, options 1, 2 and 3)."
    )
    dual_memory: int = Field(3, ge=2, description="How many duals dual_improvement = recent keeps.")
    fractional_subproblem: Literal["mip", "round", "ignore"] = Field(
        "mip", description="What to do when a station group's LP is fractional."
    )
    skip_iterations: int = Field(5, ge=0, description="Iterations for which a group that gave no plan is skipped.")
    sdm_integer: Literal["fix-and-price", "fixing", "branching"] = Field(
        "fix-and-price", description="How station decomposition turns its LP into a plan."
    )

    cuts: Literal["tight", "plr", "p", "p-approx", "r"] = Field("tight", description="The ODFAM revenue cut.")
    revenue_gap: float = Field(0.001, gt=0, lt=1, description="Revenue gap at which the thesis's cuts stop.")
    seat_penalty: float = Field(10.0, ge=0, description="Static penalty per seat for the p and p-approx cuts.")

    simulation_draws: int = Field(
        100, ge=0, description="Draws of the booking simulation that ends a run with products; 0 for none."
    )

    min_gain_per_change: float | None = Field(
        None, ge=0, description="Nightly: money a new plan must gain per changed flight (0.1% of a flight's revenue)."
    )
    hold_fall: float = Field(
        0.2, ge=0, description="Nightly: hold a run whose flights, demand or profit fall by this share. 0 never holds."
    )
    hold_rise: float = Field(0.8, ge=0, description="Nightly: the same for a rise.")

    @field_validator("simulation_draws")
    @classmethod
    def _enough_draws(cls, draws: int) -> int:
        if 0 < draws < FEWEST_DRAWS:
            raise ValueError(f"It should be 0, or at least {FEWEST_DRAWS} for a confidence interval")
        return draws

    @property
    def period_minutes(self) -> int:
        return MINUTES_PER_DAY * (7 if self.horizon == "weekly" else 1)


def chosen_revenue(settings: Settings, *, has_products: bool) -> Revenue:
    """The revenue that a run counts. `cuts` without `revenue` means network revenue, as in the thesis."""
    if not has_products or settings.objective != "profit":
        return "leg"
    return settings.revenue or ("network" if "cuts" in settings.model_fields_set else "nested")
