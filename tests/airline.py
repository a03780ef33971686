"""A scenario small enough to plan by hand: one big and one small aircraft, one busy and one quiet round trip."""

import json

BEST_PLAN = {"F1": "BIG", "F2": "BIG", "F3": "SMALL", "F4": "SMALL"}
# Demand is certain, so 4 hours at 3,000 and at 1,000 stand against 2 x 150 and 2 x 40 passengers at 100.
BEST_PROFIT = 2 * 150 * 100 + 2 * 40 * 100 - 4 * 3000 - 4 * 1000

FILES = {
    "flights.csv": """flight_id,origin,destination,departure,arrival
F1,HUB,AAA,08:00,10:00
F2,AAA,HUB,11:00,13:00
F3,HUB,BBB,08:30,10:30
F4,BBB,HUB,11:30,13:30
""",
    "fleets.csv": """fleet,seats,aircraft,turn_minutes,cost_per_block_hour
BIG,180,1,40,3000
SMALL,50,1,30,1000
""",
    "products.csv": """product_id,legs,fare,demand_mean,demand_std
P1,F1,100,150,0
P2,F2,100,150,0
P3,F3,100,40,0
P4,F4,100,40,0
""",
    "scenario.toml": 'revenue = "leg"\ntime_limit = 20\n',
}
BOOKINGS = "product_id,date,bookings,limit\n" + "".join(
    f"P3,2026-01-{day:02d},{min(30 + 3 * day, 48)},48\n" for day in range(1, 11)
)


def write_airline(folder):
    folder.mkdir(parents=True)
    for name, text in FILES.items():
        (folder / name).write_text(text)
    return folder


def edit(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def summary_of(folder):
    return json.loads((folder / "summary.json").read_text())


def computed(folder):
    """The stages of the run in `folder` that were not cached."""
    return [stage["name"] for stage in summary_of(folder)["stages"] if not stage["cached"]]


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}
