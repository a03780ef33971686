"""The schedule exports of other systems: how each is recognised, and what its column names mean there."""

from dataclasses import replace

from fleetplan.data.reading.schemas import FLIGHT_RULES, FLIGHTS, Schema


def _flights(export: str, *, means: dict[str, str], ignores: str = "") -> Schema:
    """The flights table, in which the names of `means` have that meaning and those of `ignores` have none."""
    taken = {*" ".join(means.values()).split(), *ignores.split()}

    def adapted(columns: dict[str, str]) -> dict[str, str]:
        return {
            column: " ".join([means.get(column, ""), *(name for name in names.split() if name not in taken)])
            for column, names in columns.items()
        }

    required, optional, other_forms = map(adapted, (FLIGHTS.required, FLIGHTS.optional, FLIGHTS.other_forms))
    return replace(
        FLIGHTS,
        required=required,
        optional=optional,
        other_forms=other_forms,
        telling_words="",
        export=export,
        time_mode="local",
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
        "flight_num mkt_carrier_fl_num flight_number_marketing_airline fl_number",
    },
    {
        "carrier": "op_unique_carrier reporting_airline operating_airline unique_carrier op_carrier "
        "iata_code_reporting_airline airline_code iata_code_operating_airline",
        "marketing_carrier": "mkt_unique_carrier marketing_airline_network mkt_carrier iata_code_marketing_airline",
        "scheduled_carrier": "sch_op_unique_carrier originally_scheduled_code_share_airline sch_op_carrier "
        "iata_code_originally_scheduled_code_share_airline",
        "scheduled_flight_number": "sch_op_carrier_fl_num flight_num_originally_scheduled_code_share_airline",
        "date": "fl_date flight_date",
        "distance_miles": "distance",
        **FLIGHT_RULES,
    },
    {"year": "", "month": "", "day_of_month": "", "block_minutes": "crs_elapsed_time"},
    export="a BTS on-time extract",
    date_order="month-first",
    time_mode="local",
)

_KAGGLE = _flights(
    "Kaggle's flight delays",
    means={"block_minutes": "scheduled_time", "distance_miles": "distance"},
    ignores="departure_time arrival_time elapsed_time",  # as flown
)
_NYCFLIGHTS = _flights(
    "nycflights13", means={"flight_number": "flight", "distance_miles": "distance"}, ignores="dep_time arr_time"
)
_OAG = _flights(
    "an OAG export",
    means={"distance_miles": "gcd_m", "service_type": "service", "date": "time_series", "block_minutes": "elptim"},
    ignores="frequency",  # a count of flights
)
_CIRIUM = _flights("a Cirium export", means={"flight_number": "flight"})
_EUROCONTROL = replace(
    _flights(
        "Eurocontrol's flight list",
        means={"distance_nm": "actual_distance_flown_nm", "service_type": "statfor_market_segment"},
    ),
    date_order="day-first",
    time_mode="utc",
)

# A header that has all the names on the left is that export's.
EXPORTS = {
    "crs_dep_time": BTS,
    "airline flight_number origin_airport scheduled_departure scheduled_time": _KAGGLE,
    "airline flight_number origin_airport scheduled_departure tail_number": _KAGGLE,
    "carrier flight dest sched_dep_time sched_arr_time": _NYCFLIGHTS,
    "dep_airport_code local_dep_time": _OAG,
    "dep_airport local_dep_time": _OAG,
    "dep_apt dep_tim": _OAG,
    "mkt_al flight": _CIRIUM,
    "marketing_airline_code origin_code flight": _CIRIUM,
    "adep filed_off_block_time": _EUROCONTROL,
}
