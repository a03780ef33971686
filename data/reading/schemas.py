"""The columns that each table may have, and the other names under which people keep them."""

from dataclasses import dataclass, field
from typing import Literal

WEEKDAY_COLUMNS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
LEG_COLUMNS = tuple(f"leg_{number}" for number in range(10))


@dataclass(frozen=True, eq=False)
class Schema:
    """Each column with its synonyms, separated by spaces, the likeliest first."""

    name: str
    required: dict[str, str]
    optional: dict[str, str]
    other_forms: dict[str, str] = field(default_factory=dict)  # columns that give or check one of those above
    stand_ins: dict[str, str] = field(default_factory=dict)  # for a required column; "" if it can be made from nothing
    telling_words: str = ""  # a pattern: an unknown column with such a name probably matters, and draws a warning
    fleets: tuple[str, ...] = ()  # those that may have a column of their own
    mapped_in: str = "at the end of scenario.toml"  # where its header can be mapped, as a message says it
    export: str = ""  # whose layout this is, if not the project's
    date_order: Literal["day-first", "month-first"] | None = None
    time_mode: Literal["local", "utc"] | None = None

    @property
    def columns(self) -> dict[str, str]:
        return self.required | self.optional | self.other_forms


_FLIGHT_ID = "flight leg_id flight_leg_id flt_id leg id flight_code"
_FLEET = "fleet_id fleet_type fleet_name fleet_code aircraft_type ac_type equipment subfleet type"
_PRODUCT_ID = "product itinerary_id odf_id odf id itin_id"
_SEATS = "capacity seat_count seat_capacity number_of_seats total_seats"
_TURN = (
    "turn turn_time turn_min turn_mins turn_time_minutes min_turn min_turn_time minimum_turn_time turnaround "
    "turnaround_time turnaround_minutes ground_time min_ground_time minimum_ground_time mgt tat turn_around_time_min"
)
_ORIGIN = (
    "orig org origin_airport origin_station departure_airport departure_station dep_airport dep_station dep_stn "
    "from_airport from origin_code origin_iata origin_icao origin_airport_code dep_airport_code departure_airport_code "
    "departure_port_code dep_apt dep_iata dep_icao adep"
)
_DESTINATION = (
    "dest dst destination_airport destination_station arrival_airport arrival_station arr_airport arr_station arr_stn "
    "to_airport to destination_code dest_code destination_iata destination_icao destination_airport_code dest_airport "
    "arr_airport_code arrival_airport_code arrival_port_code arr_apt arr_iata arr_icao ades"
)
_ROUTE = "sector city_pair airport_pair od o_and_d origin_destination from_to market routing segment"
FLIGHT_RULES = {
    "departure_utc_offset": "dep_utc_offset departure_offset dep_offset origin_utc_offset",
    "arrival_utc_offset": "arr_utc_offset arrival_offset arr_offset destination_utc_offset",
    "current_fleet": "current_type current_equipment fleet fleet_type aircraft_type ac_type equipment eqp equip eqpt "
    "equipment_code equipment_type specific_aircraft_code specific_acft aircraft_code general_aircraft_code "
    "general_acft acft_type subfleet",
    "locked_fleet": "locked lock fixed_fleet locked_type",
}

FLIGHTS = Schema(
    "flights",
    {
        "flight_id": _FLIGHT_ID + " ectrl_id",
        "origin": _ORIGIN,
        "destination": _DESTINATION,
        "departure": "std scheduled_departure scheduled_departure_time sched_dep sched_dep_time departure_time "
        "dep_time dep depart departs departure_local sobt local_dep_time local_departure_time dep_time_local std_local "
        "deptim filed_off_block_time off_block_time departure_datetime dep_datetime",
        "arrival": "sta scheduled_arrival scheduled_arrival_time sched_arr sched_arr_time arrival_time "
        "arr_time arr arrive arrives arrival_local sibt local_arr_time local_arrival_time arr_time_local sta_local "
        "arrtim filed_arrival_time in_block_time on_block_time arrival_datetime arr_datetime",
    },
    {
        "day": "weekday day_of_week dow",
        "days": "days_of_operation days_of_week operating_days op_days days_of_op local_days_of_op doop dop frequency "
        "freq",
        "date": "flight_date departure_date dep_date fl_date date_of_flight dof",
        "effective_date": "eff_date effective_from eff_from effective eff valid_from period_from period_start "
        "start_date from_date date_from first_date start",
        "discontinue_date": "disc_date discontinued_date effective_to eff_to effective_until discontinue disc valid_to "
        "valid_until period_to period_end end_date to_date date_to last_date expiry_date expiration_date end until",
        "flight_number": "flight_no flight_num flight_nr flt_no flt_num flt_nr flt flight_no_1 service_number",
        "distance_km": "distance dist_km km kilometers kilometres total_kilometers gcd_km",
        "distance_miles": "distance_mi miles",
        **FLIGHT_RULES,
        "optional": "is_optional may_drop droppable",
        "retime_minutes": "retime retime_window retiming_minutes",
    },
    {
        "route": _ROUTE,
        "block_minutes": "block_mins block_min block_time block blk duration duration_minutes duration_min "
        "duration_mins scheduled_duration flight_duration scheduled_elapsed_time elapsed_time elapsed_minutes elapsed "
        "flight_time flying_time",
        "block_hours": "block_hrs block_h block_time_hours duration_hours duration_hrs duration_h flight_hours",
        "departure_utc": "std_utc dep_utc dep_time_utc departure_time_utc utc_dep_time scheduled_departure_utc",
        "arrival_utc": "sta_utc arr_utc arr_time_utc arrival_time_utc utc_arr_time scheduled_arrival_utc",
        "arrival_day": "arr_day local_arr_day arr_flag arrival_day_offset day_offset day_change",
        "year": "yr",
        "month": "month_num month_number month_no mth",
        "day_of_month": "",
        "period": "period_of_operation validity effective_period",
        **{day: f"{day[:3]} {day[:4]}" for day in WEEKDAY_COLUMNS},
        "carrier": "carrier_code airline_code mkt_al marketing_airline_code marketing_carrier marketing_airline "
        "carrier_1 airline",
        "operating_carrier": "op_al operating_airline_code operating_airline operating_carrier_code op_carrier "
        "operator ac_operator",
        "codeshare": "is_codeshare codeshare_flag",
        "service_type": "svc_type",
        "stops": "no_of_stops number_of_stops",
        "distance_nm": "gcd_nm nautical_miles",
    },
    stand_ins={
        "flight_id": "",
        "origin": "route",
        "destination": "route",
        "departure": "departure_utc",
        "arrival": "arrival_utc block_minutes block_hours",
    },
    telling_words=r"cost|revenue|demand|fare|cancel|status|season|valid|effective|until|except|zone|utc",
)

FLEETS = Schema(
    "fleets",
    {
        "fleet": _FLEET + " name equip equipment_code model",
        "seats": _SEATS,
        "aircraft": "aircraft_count number_of_aircraft num_aircraft no_of_aircraft aircraft_available fleet_size "
        "count tails available quantity units qty fleet_count in_service",
        "turn_minutes": _TURN,
    },
    {
        "family": "fleet_family aircraft_family crew_family",
        "cost_per_block_hour": "block_hour_cost cost_per_hour hourly_cost cost_per_bh",
        "cost_per_departure": "departure_cost cost_per_cycle cost_per_flight",
        "cost_per_aircraft": "aircraft_cost ownership_cost",
        "max_block_minutes": "max_block max_block_time range_minutes",
        "min_block_hours": "minimum_block_hours min_crew_hours min_fleet_block_hours",
        "max_block_hours": "maximum_block_hours max_crew_hours max_fleet_block_hours",
        "maintenance_minutes": "check_minutes maintenance_time maintenance_duration check_duration",
        "maintenance_interval_hours": "check_interval_hours maintenance_interval check_interval",
        "ssim_type": "iata_type iata_code ssim_code",
        "ssim_configuration": "configuration",
    },
    telling_words=r"cost|cas[mk]|range|lease|fuel|hours|maint|check",
)

_ORDINALS = {1: "first_leg", 2: "second_leg", 3: "third_leg"}

PRODUCTS = Schema(
    "products",
    {
        "product_id": _PRODUCT_ID,
        "legs": "flights flight_ids leg_ids itinerary path flight_id flight leg",
        "fare": "price average_fare avg_fare",
    },
    {
        "demand_mean": "mean_demand demand mean forecast expected_demand",
        "demand_std": "std_demand demand_sd demand_stdev demand_std_dev std std_dev stdev sd standard_deviation",
        "fare_class": "booking_class class rbd",
    },
    {
        **{
            leg: f"flight_{n} flight_id_{n} flt_{n} segment_{n} leg_{n}_id leg_{n}_flight {_ORDINALS.get(n, '')}"
            for n, leg in enumerate(LEG_COLUMNS)
        },
        "origin": _ORIGIN,
        "destination": _DESTINATION,
        "route": _ROUTE,
    },
    stand_ins={"product_id": "", "legs": "leg_0 leg_1 origin route"},
    telling_words=r"leg|flight|connect|via|currency|date|day",
)

BOOKINGS = Schema(
    "bookings",
    {"product_id": _PRODUCT_ID, "date": "departure_date flight_date", "bookings": "booked sold bkgs passengers pax"},
    {"limit": "booking_limit authorization authorisation"},
    telling_words=r"closed|capacity|cancel",
)

ECONOMICS = Schema(
    "economics",
    {"flight_id": _FLIGHT_ID, "fleet": _FLEET + " equip"},
    {"cost": "operating_cost", "revenue": "expected_revenue", "allowed": "permitted legal"},
    telling_words=r"cost|revenue|profit|currency",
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
        "maintains": "maintenance_fleets maintained_fleets base_for",
        "min_connection_minutes": "mct min_connection min_connection_time minimum_connection_time min_connect_time",
        "max_connection_minutes": "max_connection max_connection_time maximum_connection_time max_connect_time",
    },
    telling_words=r"utc|gmt|offset|curfew|maint|base",
)

MARKETS = Schema(
    "markets",
    {"origin": _ORIGIN, "destination": _DESTINATION},
    {
        "demand": "demand_mean mean_demand passengers pax forecast",
        "fare": "average_fare avg_fare mean_fare price",
        "share": "market_share airline_share",
    },
    {"route": _ROUTE},
    stand_ins={"origin": "route", "destination": "route"},
    telling_words=r"date|day|week|month|quarter|year|season|class|cabin|currency|carrier|airline|direction|way|std",
)

FARE_CLASSES = Schema(
    "fare_classes",
    {"fare_class": "class booking_class rbd", "relative_fare": "fare fare_factor", "share": "demand_share"},
    {},
    telling_words=r"origin|dest|market",
)

PLAN = Schema(
    "plan",
    {"flight_id": _FLIGHT_ID, "fleet": f"assigned_fleet {_FLEET} equip"},
    {"shift_minutes": "shift shift_min"},
)
ROUTING = Schema(
    "routing",
    {"flight_id": _FLIGHT_ID, "next_flight_id": "next_flight successor onward_flight", "ground_minutes": "ground_time"},
    {"maintenance": "check"},
)
CAPACITIES = Schema("capacities", {"flight_id": _FLIGHT_ID, "seats": _SEATS}, {})

SCENARIO_TABLES = {
    schema.name: schema for schema in (FLIGHTS, FLEETS, PRODUCTS, BOOKINGS, ECONOMICS, STATIONS, MARKETS, FARE_CLASSES)
}
