"""Made-up aircraft types. Larger ones cost less a seat, and some are old and dear for their size."""

from math import nan
from typing import NamedTuple

import pandas as pd


class FleetType(NamedTuple):
    fleet: str
    family: str
    seats: int
    turn_minutes: int
    max_block_minutes: float
    cost_per_block_hour: float
    cost_per_departure: float
    share: float  # of all flights in the known plan, before range limits move some to other types


DOMESTIC = (
    FleetType("P32", "Prop", 32, 20, 130, 1150, 260, 4),
    FleetType("P46", "Prop", 46, 20, 140, 1400, 330, 3),
    FleetType("P64", "Prop", 64, 25, 140, 1700, 420, 3),
    FleetType("R37", "Regional", 37, 25, 170, 1450, 300, 4),
    FleetType("R44", "Regional", 44, 25, 180, 1560, 340, 5),
    FleetType("R50", "Regional", 50, 25, 190, 1650, 370, 9),
    FleetType("R70", "Regional", 70, 30, 220, 2100, 480, 4),
    FleetType("S87", "Small", 87, 30, 210, 2650, 600, 4),
    FleetType("S100", "Small", 100, 30, 220, 2850, 670, 5),
    FleetType("M129", "Medium", 129, 35, 260, 3450, 840, 11),
    FleetType("M136", "Medium", 136, 35, 270, 3560, 880, 9),
    FleetType("M142", "Medium", 142, 35, 290, 3700, 910, 6),
    FleetType("T138", "Trijet", 138, 40, 250, 4250, 980, 2.5),
    FleetType("T150", "Trijet", 150, 40, 270, 4450, 1040, 2.5),
    FleetType("N134", "Narrow", 134, 40, 390, 3350, 860, 5),
    FleetType("N160", "Narrow", 160, 40, 390, 3750, 1000, 8),
    FleetType("L176", "Large", 176, 50, nan, 4350, 1150, 6),
    FleetType("L188", "Large", 188, 50, nan, 4500, 1220, 5),
    FleetType("L225", "Large", 225, 60, nan, 5500, 1550, 4),
)

INTERNATIONAL = (
    FleetType("R50", "Regional", 50, 25, 170, 1650, 420, 13),
    FleetType("R86", "Regional", 86, 30, 220, 2400, 650, 16),
    FleetType("N124", "Narrow", 124, 35, 330, 3200, 950, 22),
    FleetType("N162", "Narrow", 162, 40, 330, 3800, 1200, 24),
    FleetType("W204", "Wide", 204, 60, 690, 5000, 1900, 11),
    FleetType("W248", "Wide", 248, 75, nan, 5900, 2300, 8),
    FleetType("J330", "Jumbo", 330, 90, nan, 7700, 3100, 6),
)

DEMO = (
    FleetType("R50", "Regional", 50, 25, 150, 1650, 370, 20),
    FleetType("R76", "Regional", 76, 30, 200, 2200, 510, 20),
    FleetType("N126", "Narrow", 126, 35, 330, 3250, 820, 25),
    FleetType("N160", "Narrow", 160, 40, 330, 3800, 1000, 23),
    FleetType("L200", "Large", 200, 50, nan, 4750, 1300, 12),
)


def merge_families(types: pd.DataFrame) -> pd.DataFrame:
    """One average fleet for each family. It has the family's best range and turn, so it can fly all its rotations."""
    averaged = ["seats", "cost_per_block_hour", "cost_per_departure"]
    families = types.groupby("family", sort=False)
    weight = types["share"] / families["share"].transform("sum")
    merged = types[averaged].mul(weight, axis=0).groupby(types["family"], sort=False).sum().round()
    merged["turn_minutes"] = families["turn_minutes"].min()
    merged["max_block_minutes"] = families["max_block_minutes"].max(skipna=False)
    return merged.assign(fleet=merged.index).reset_index()
