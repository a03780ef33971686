"""The columns that each table may have, and the other names under which people keep them."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class Schema:
    """Each column with its synonyms, separated by spaces, the likeliest first."""

    name: str
    required: dict[str, str]
    optional: dict[str, str]

    @property
    def columns(self) -> dict[str, str]:
        return self.required | self.optional


_FLIGHT_ID = "flight leg_id flight_leg_id flt_id leg id"
_FLEET = "fleet_id fleet_type fleet_name fleet_code aircraft_type ac_type equipment subfleet type"
_PRODUCT_ID = "product itinerary_id odf_id odf id"
_SEATS = "capacity seat_count seat_capacity number_of_seats total_seats"
_TURN = (
    "turn turn_time turn_min turn_mins turn_time_minutes min_turn min_turn_time minimum_turn_time turnaround "
    "turnaround_time turnaround_minutes ground_time min_ground_time minimum_ground_time mgt"
)
_FLIGHT_RULES = {
    "departure_utc_offset": "dep_utc_offset departure_offset dep_offset origin_utc_offset",
    "arrival_utc_offset": "arr_utc_offset arrival_offset arr_offset destination_utc_offset",
    "current_fleet": "current_type current_equipment fleet fleet_type aircraft_type ac_type equipment eqp",
    "locked_fleet": "locked lock fixed_fleet locked_type",
}

FLIGHTS = Schema(
    "flights",
    {
        "flight_id": _FLIGHT_ID,
        "origin": "from orig org origin_airport origin_station departure_airport departure_station dep_airport "
        "dep_station dep_stn from_airport",
        "destination": "to dest dst destination_airport destination_station arrival_airport arrival_station "
        "arr_airport arr_station arr_stn to_airport",
        "departure": "std scheduled_departure scheduled_departure_time sched_dep sched_dep_time departure_time "
        "dep_time dep depart departs departure_local",
        "arrival": "sta scheduled_arrival scheduled_arrival_time sched_arr sched_arr_time arrival_time "
        "arr_time arr arrive arrives arrival_local",
    },
    {
        "day": "weekday day_of_week dow",
        "days": "days_of_operation days_of_week operating_days op_days days_of_op doop dop frequency freq",
        "date": "flight_date departure_date dep_date",
        "flight_number": "flight_no flight_num flight_nr flt_no flt_num flt_nr flt",
        "distance_km": "distance dist_km km",
        "distance_miles": "distance_mi miles",
        **_FLIGHT_RULES,
    },
)

# The download form and the monthly archives name the same fields differently, and both have changed over the years.
BTS = Schema(
    "flights",
    {
        "origin": "",
        "destination": "dest",
        "departure": "crs_dep_time",
        "arrival": "crs_arr_time",
        "flight_number": "op_carrier_fl_num flight_number_reporting_airline flight_number_operating_airline fl_num "
        "flight_num mkt_carrier_fl_num flight_number_marketing_airline",
    },
    {
        "carrier": "op_unique_carrier reporting_airline operating_airline unique_carrier op_carrier "
        "iata_code_reporting_airline airline_code mkt_unique_carrier marketing_airline_network",
        "date": "fl_date flight_date",
        "year": "",
        "month": "",
        "day_of_month": "",
        "elapsed_minutes": "crs_elapsed_time",
        "distance_miles": "distance",
        **_FLIGHT_RULES,
    },
)

FLEETS = Schema(
    "fleets",
    {
        "fleet": _FLEET + " name",
        "seats": _SEATS,
        "aircraft": "aircraft_count number_of_aircraft num_aircraft no_of_aircraft aircraft_available fleet_size "
        "count tails available quantity",
        "turn_minutes": _TURN,
    },
    {
        "family": "fleet_family aircraft_family crew_family",
        "cost_per_block_hour": "block_hour_cost cost_per_hour hourly_cost cost_per_bh",
        "cost_per_departure": "departure_cost cost_per_cycle cost_per_flight",
        "cost_per_aircraft": "aircraft_cost ownership_cost",
        "max_block_minutes": "max_block max_block_time range_minutes",
        "ssim_type": "iata_type iata_code ssim_code",
        "ssim_configuration": "configuration",
    },
)

PRODUCTS = Schema(
    "products",
    {
        "product_id": _PRODUCT_ID,
        "legs": "flights flight_ids leg_ids itinerary path",
        "fare": "price average_fare avg_fare",
    },
    {
        "demand_mean": "mean_demand demand mean forecast expected_demand",
        "demand_std": "std_demand demand_sd demand_stdev demand_std_dev std std_dev stdev sd standard_deviation",
        "fare_class": "booking_class class rbd",
    },
)

BOOKINGS = Schema(
    "bookings",
    {"product_id": _PRODUCT_ID, "date": "departure_date flight_date", "bookings": "booked sold bkgs passengers pax"},
    {"limit": "booking_limit authorization authorisation"},
)

ECONOMICS = Schema(
    "economics",
    {"flight_id": _FLIGHT_ID, "fleet": _FLEET},
    {"cost": "operating_cost", "revenue": "expected_revenue", "allowed": "permitted legal"},
)

STATIONS = Schema(
    "stations",
    {"station": "airport station_code airport_code iata iata_code code"},
    {
        "timezone": "tz iana_timezone",
        "max_fleets": "maximum_fleets max_types fleet_limit",
        "forbidden_fleets": "forbidden banned_fleets excluded_fleets",
        "turn_minutes": _TURN,
        "hub": "is_hub",
    },
)

PLAN = Schema("plan", {"flight_id": _FLIGHT_ID, "fleet": "assigned_fleet " + _FLEET}, {})
CAPACITIES = Schema("capacities", {"flight_id": _FLIGHT_ID, "seats": _SEATS}, {})

SCENARIO_TABLES = {schema.name: schema for schema in (FLIGHTS, FLEETS, PRODUCTS, BOOKINGS, ECONOMICS, STATIONS)}
