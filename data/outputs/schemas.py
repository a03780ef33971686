"""The files of an output folder, and the columns of each table, in order. docs/outputs.md says what they mean."""

import pandas as pd

from fleetplan.models.routing.rotations import ROTATION_COLUMNS

SUMMARY_FILE = "summary.json"
REPORT_FILE = "report.html"
WORKBOOK_FILE = "results.xlsx"
SSIM_FILE = "refleeted.ssim"


def _of(kind: str, names: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), kind)


# Missing text is "", and a missing number is null. No name is that of an input table, so that results written into
# the scenario's own folder overwrite nothing.
SCHEMAS: dict[str, dict[str, str]] = {
    "assignment": _of("str", "flight_id fleet")
    | _of("int64", "seats")
    | _of("float64", "passengers spill revenue cost profit load_factor bid_price")
    | _of("str", "family current_fleet flight_number origin destination")
    | _of("int64", "day")
    | _of("str", "departure arrival")
    | _of("int64", "block_minutes shift_minutes")
    | _of("float64", "recaptured"),
    "fleet_use": _of("str", "fleet family")
    | _of("int64", "seats aircraft_owned aircraft_used flights stations_served")
    | _of("float64", "block_hours block_hours_per_aircraft_day passengers spill load_factor revenue cost profit")
    | _of("float64", "extra_aircraft_value")
    | _of("Int64", "current_aircraft_used current_flights current_stations_served")
    | _of("float64", "min_block_hours max_block_hours"),
    "rotations": ROTATION_COLUMNS,
    "routing": _of("str", "flight_id next_flight_id")
    | _of("Int64", "ground_minutes")
    | _of("bool", "maintenance")
    | _of("str", "fleet station")
    | _of("Int64", "slack_minutes"),
    "base_nights": _of("str", "station fleet") | _of("int64", "nights checks"),
    "changes": _of("str", "flight_id current_fleet fleet origin destination")
    | _of("int64", "day")
    | _of("str", "departure")
    | _of("int64", "seats_change")
    | _of("float64", "passengers_change revenue_change cost_change profit_change profit")
    | _of("int64", "shift_minutes"),
    "changes_since_previous": _of("str", "flight_id change previous_fleet fleet")
    | _of("Int64", "previous_shift_minutes shift_minutes"),
    "station_fleets": _of("str", "station fleet family")
    | _of("int64", "visits")
    | _of("bool", "lonely")
    | _of("Int64", "current_visits"),
    "station_purity": _of("str", "station")
    | _of("int64", "operations types fewest")
    | _of("Int64", "limit current_types"),
    "bid_prices": _of("str", "flight_id fleet") | _of("int64", "seats") | _of("float64", "seats_allocated bid_price"),
    "allocations": _of("str", "product_id legs")
    | _of("float64", "fare demand_mean demand_std seats passengers spill revenue bid_price"),
    "protection_levels": _of("str", "flight_id product_id")
    | _of("float64", "fare fare_part")
    | _of("int64", "protected_seats")
    | _of("float64", "booking_limit"),
    "demand_estimates": _of("str", "product_id")
    | _of("float64", "demand_mean demand_std")
    | _of("int64", "dates closed_dates")
    | _of("float64", "bookings_mean demand_added")
    | _of("bool", "borrowed_spread")
    | _of("str", "flag"),
    "recapture": _of("str", "origin destination")
    | _of("float64", "share demand passengers spill recaptured recaptured_revenue"),
    "modelled_products": _of("str", "product_id legs")
    | _of("float64", "fare demand_mean demand_std")
    | _of("str", "fare_class"),
    "unserved_markets": _of("str", "origin destination") | _of("float64", "demand fare") | _of("str", "reason"),
    "islands": _of("str", "station") | _of("int64", "island first_minute last_minute flights"),
    "hubs": _of("str", "station") | _of("bool", "hub") | _of("Int64", "group"),
    "hub_trade_off": _of("int64", "hubs")
    | _of("str", "added_hub")
    | _of("int64", "groups largest_group_stations largest_group_flights hub_to_hub_flights"),
    "progress": _of("float64", "seconds") | _of("str", "step") | _of("float64", "profit bound"),
    "sdm_iterations": _of("Int64", "major minor")
    | _of("float64", "seconds master_value bound previous_dual_weight current_dual_weight")
    | _of("Int64", "new_columns groups_priced"),
    "odfam_iterations": _of("Int64", "iteration")
    | _of("str", "phase")
    | _of("float64", "seconds approximate_revenue true_revenue profit bound"),
}
ITERATION_LOGS = frozenset({"progress", "sdm_iterations", "odfam_iterations"})  # Parquet only
PRODUCT_TABLES = frozenset(
    {"allocations", "protection_levels", "demand_estimates", "modelled_products"}
)  # they can be huge

OUTPUT_FILES = frozenset(
    [SUMMARY_FILE, REPORT_FILE, WORKBOOK_FILE, SSIM_FILE]
    + [f"{name}.parquet" for name in SCHEMAS]
    + [f"{name}.csv" for name in SCHEMAS if name not in ITERATION_LOGS]
)


def conform(name: str, table: pd.DataFrame) -> pd.DataFrame:
    """`table` with the declared columns of `name` first, in their declared types. One that it lacks is a bug."""
    schema = SCHEMAS[name]
    if missing := [column for column in schema if column not in table]:
        raise ValueError(f"the output table {name} lacks the columns {', '.join(missing)}")
    further = [column for column in table.columns if column not in schema]
    return table[[*schema, *further]].astype(schema).reset_index(drop=True)
