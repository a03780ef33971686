"""What is measured: scenarios, settings and time limits, in named suites."""

import os
import shutil
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from fleetplan.data.synthetic import generate, write_scenario

SHARED = Path(os.environ.get("FLEETPLAN_SHARED", Path(__file__).resolve().parents[2] / "shared"))
PUBLIC = ("roadef-a", "course815", "roadef-b")
LARGE_PUBLIC = ("delta2015", "choice815")
REAL = ("delta2015", *reversed(PUBLIC))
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


METHOD_SECONDS = 20
DECOMPOSED = [
    ("roadef-a", {"purity": "moderate"}),
    ("course815", {"purity": "moderate"}),
    ("roadef-b", {"purity": "moderate"}),
    ("us7", {"purity": "maximum"}),
]
SOLD = [("delta2015", 180), *((name, 60) for name in reversed(PUBLIC))]
SUITES: dict[str, list[Case]] = {
    "quick": [leg("roadef-a", 30, PEERS), leg("star7", 30, PEERS), leg("int7", 30, PEERS, purity="maximum")],
    "sold": [
        *(Case(name, seconds, {"revenue": revenue}) for name, seconds in SOLD for revenue in ("nested", "network")),
        *(Case(name, 60, {"revenue": "nested", "purity": "moderate"}) for name in reversed(PUBLIC)),
        Case("us19", 600, {"revenue": "nested", "purity": "moderate", "gap": 0.005}),
    ],
    "leg": [
        *(leg(name, 20, PEERS, purity=purity, gap=0.001) for name in REAL for purity in ("none", "moderate")),
        *(leg(name, 20, PEERS, purity="none", gap=0.001) for name in ("star7", "us7")),
    ],
    "design": [
        Case("choice815", 300, {"revenue": "choice", "simulation_draws": 100}),
        Case("choice815", 60, {"revenue": "nested", "simulation_draws": 100}),
        Case("delta2015", 600, {"revenue": "choice", "gap": 0.005, "simulation_draws": 0}),
        leg("roadef-b", 120, retime_minutes=10),
        Case("delta2015", 240, {"revenue": "nested", "retime_minutes": 10, "simulation_draws": 100}),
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
        Case("delta2015-checks", 600, {"revenue": "nested", "purity": "moderate", "simulation_draws": 0}),
    ],
    "scale": [leg("us7-week", 1800, gap=0.01)],
    "methods": [
        leg(name, METHOD_SECONDS, method=method, **rules) for name, rules in DECOMPOSED for method in ("fam", "sdm")
    ],
    "plain": [leg("us7", 120, ("plain",), purity="maximum", method="sdm", gap=0.01)],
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
