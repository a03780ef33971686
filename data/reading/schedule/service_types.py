"""IATA's service types, and what is said of the legs that are not planned as passenger flights."""

from collections.abc import Mapping

from fleetplan.data.reading.findings import Findings, refusal
from fleetplan.models.common.formatting import counted

CARGO_TYPES = "FMAH"  # scheduled cargo, mail only, extra cargo, cargo charter
SURFACE_TYPES = "UV"
SURFACE_VEHICLES = ("BUS", "TRN", "LMO", "RFS", "LCH", "HOV")  # bus, train, limousine, truck, boat, hovercraft

_FIXES = {
    "wet-leased": "Set wet_leases to plan the legs that a partner flies.",
    "cargo or mail": "Cargo and mail legs keep their aircraft, which is of no fleet here. Set plan_cargo to plan them.",
    "codeshare": "A codeshare is planned from the schedule of the airline that flies it.",
    "multi-stop": "The legs of such a flight have rows of their own.",
}


def report_left_out(file: str, reasons: Mapping[str, int], when: str, findings: Findings) -> None:
    """`reasons` counts the legs by why they are left out, "" being those that stay."""
    left_out = {reason: counted(count, f"{reason} leg") for reason, count in reasons.items() if reason}
    if left_out and not reasons.get(""):
        cause = f"nothing is left to plan, since every leg {when} is left out: {', '.join(left_out.values())}"
        fix = " ".join(_FIXES[reason] for reason in left_out if reason in _FIXES)
        raise refusal(file, cause, fix or "Give a schedule with flights in it.")
    for reason, legs in left_out.items():
        findings.warn(file, f"left out {legs} {when}", _FIXES.get(reason, ""))


def report_locked_cargo(file: str, count: int, findings: Findings) -> None:
    if count:
        cause = f"locked {counted(count, 'cargo or mail leg')} to the fleet in the schedule"
        findings.warn(file, cause, "Set plan_cargo to let freight change fleet.")
