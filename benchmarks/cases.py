"""What is measured: scenarios, settings and time limits, in named suites."""

import os
import shutil
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from fleetplan.data.synthetic import generate, write_scenario

SHARED = Path(os.environ.get("FLEETPLAN_SHARED", Path(__file__).resolve().parents[2] / "shared"))
PUBLIC = ("roadef-a", "course815", "roadef-b")
LARGE_PUBLIC = ("delta2015", "choice815")
SYNTHETIC = ("star7", "int7", "us7", "us19")
PEERS = ("highs", "scip")
CHECKS = {"maintenance_minutes": 360, "maintenance_interval_hours": 96}
DELTA_BASES = ("ATL", "MSP", "DTW", "SLC", "LAX", "JFK", "SEA", "BOS", "MCO")


@dataclass(frozen=True)
class Case:
    scenario: str
    seconds: float
    settings: dict[str, object] = field(default_factory=dict)
    peers: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        return " ".join([self.scenario, *(f"{name}={value}" for name, value in self.settings.items())])


def leg(scenario: str, seconds: float, peers: tuple[str, ...] = (), **settings: object) -> Case:
    return Case(scenario, seconds, {"revenue": "leg", **settings}, peers)


def network(scenario: str, seconds: float, peers: tuple[str, ...] = (), **settings: object) -> Case:
    return Case(scenario, seconds, {"revenue": "network", **settings}, peers)


def at_every_purity(kind: Callable[..., Case], peers: tuple[str, ...] = ()) -> list[Case]:
    return [
        kind(name, SECONDS.get(name, 30), peers, purity=purity)
        for name in (*PUBLIC, *SYNTHETIC)
        for purity in ("none", "moderate", "maximum")
    ]


SECONDS = {"us7": 60, "us19": 150}
DECOMPOSED = [
    ("roadef-a", {"purity": "moderate"}),
    ("course815", {"purity": "moderate", "purity_by": "fleet"}),
    ("roadef-b", {"purity": "moderate"}),
    ("us7", {"purity": "maximum"}),
]
SOLD = [
    *((name, 60, "none") for name in PUBLIC),
    ("delta2015", 180, "none"),
    *((name, 60, "moderate") for name in PUBLIC),
    ("star7", 60, "none"),
    ("us19", 600, "moderate"),
]
SUITES: dict[str, list[Case]] = {
    "quick": [leg("roadef-a", 30, PEERS), leg("star7", 30, PEERS), leg("int7", 30, PEERS, purity="maximum")],
    "leg": at_every_purity(leg, PEERS),
    # The peers cannot see network revenue. Their plans from the leg suite are valued by it instead.
    "network": at_every_purity(network),
    "sold": [
        Case(name, seconds, {"purity": purity, "revenue": revenue})
        for name, seconds, purity in SOLD
        for revenue in ("nested", "network")
    ],
    "design": [
        *(Case("choice815", 600, {"revenue": revenue}) for revenue in ("choice", "nested")),
        Case("delta2015", 600, {"revenue": "choice"}),
        leg("roadef-b", 120, retime_minutes=10),
        Case("delta2015", 600, {"revenue": "nested", "retime_minutes": 10}),
    ],
    "maintenance": [
        leg(name + suffix, seconds)
        for name, seconds in (("delta2015", 180), ("roadef-b", 120))
        for suffix in ("-checks", "")
    ],
    "purity": [
        leg("course815", 120, purity="moderate"),
        leg("roadef-a", 120, purity="moderate"),
        leg("roadef-a", 300, purity="moderate", purity_by="fleet"),
        leg("us7", 120, purity="maximum"),
        Case("delta2015-checks", 600, {"revenue": "nested", "purity": "moderate"}),
    ],
    "scale": [network("us19", 600, purity="moderate"), leg("us7-week", 1800, gap=0.01)],
    "methods": [leg(name, 20, method=method, **rules) for name, rules in DECOMPOSED for method in ("fam", "sdm")],
    "plain": [
        leg(name, seconds, ("plain",), purity="maximum", method="sdm", gap=0.01)
        for name, seconds in (("us7", 120), ("us19", 1000))
    ],
    "cuts": [network(name, 15, cuts=cuts) for name in PUBLIC for cuts in ("r", "p", "p-approx", "plr", "tight")],
}


def scenario_folder(name: str, work: Path) -> Path | None:
    """None for a public schedule that is not there. A synthetic one is generated on first use."""
    if name in PUBLIC + LARGE_PUBLIC:
        folder = SHARED / "scenarios" / name
        return folder if folder.exists() else None
    folder = work / "scenarios" / name
    if name.endswith("-checks"):
        source = scenario_folder(name.removesuffix("-checks"), work)
        return source and with_checks(source, folder)
    if not folder.exists():
        # Without bookings, the referee and the peers see the very demand that fleetplan does.
        write_scenario(generate(name.removesuffix("-week"), week=name.endswith("-week"), booked_products=0), folder)
    return folder


def with_checks(source: Path, folder: Path) -> Path:
    """A copy in which every fleet needs CHECKS. The bases are DELTA_BASES, or else the four busiest stations."""
    shutil.copytree(source, folder, copy_function=shutil.copyfile, dirs_exist_ok=True)
    folder.chmod(0o755)
    pd.read_csv(source / "fleets.csv", dtype=str).assign(**CHECKS).to_csv(folder / "fleets.csv", index=False)
    busiest = pd.read_csv(source / "flights.csv")["origin"].value_counts().index[:4]
    bases = DELTA_BASES if source.name == "delta2015" else busiest
    pd.DataFrame({"station": bases, "maintains": "all"}).to_csv(folder / "stations.csv", index=False)
    return folder
