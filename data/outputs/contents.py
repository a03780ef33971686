"""What each file of an output folder is for, as the report lists them."""

from collections.abc import Collection

PURPOSES = {
    "The plan to fly": {
        "assignment.csv": "each flight's fleet, load and profit",
        "refleeted.ssim": "the schedule file, with the plan written into it",
        "rotations.csv": "each aircraft's flights in order",
        "routing.csv": "each flight's successor, and the checks",
        "changes.csv": "the flights that leave their current fleet or time",
        "changes_since_previous.csv": "the flights that differ from the previous run",
    },
    "To read and pass on": {
        "results.xlsx": "the figures and tables in one workbook",
        "summary.json": "the figures and settings, for programs",
    },
    "Fleets, stations and maintenance": {
        "fleet_use.csv": "each fleet's aircraft, hours and profit",
        "station_fleets.csv": "the fleets that visit each station",
        "station_purity.csv": "each station's types against its limit",
        "base_nights.csv": "nights and checks by base and fleet",
    },
    "Revenue management": {
        "bid_prices.csv": "what one more seat would earn on each flight",
        "protection_levels.csv": "the seats to keep from each fare",
        "allocations.csv": "each product's passengers and spill",
        "recapture.csv": "the passengers who are recaptured in each market",
    },
    "Demand": {
        "demand_estimates.csv": "demand as estimated from bookings",
        "modelled_products.csv": "the products that were built from markets",
        "unserved_markets.csv": "the markets that no itinerary serves",
    },
    "How the plan was found": {
        "progress.parquet": "profit and bound as time passed",
        "odfam_iterations.parquet": "the rounds of revenue cuts",
        "sdm_iterations.parquet": "the rounds of station decomposition",
        "hubs.csv": "the hubs and groups of stations for decomposition",
        "hub_trade_off.csv": "the size of those groups for each number of hubs",
        "islands.csv": "each station's busy spells",
    },
}


def by_purpose(written: Collection[str]) -> dict[str, dict[str, str]]:
    found = {purpose: {file: own[file] for file in own if file in written} for purpose, own in PURPOSES.items()}
    return {purpose: own for purpose, own in found.items() if own}
