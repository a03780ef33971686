"""The outside referee, run in place from the public data, and the comparison of the checker with it."""

import functools
import importlib.util
import sys
from dataclasses import replace

import pytest

from fleetplan.models.verify import check_plan
from tests.support import shared


@functools.cache
def referee():
    spec = importlib.util.spec_from_file_location("referee", shared("tools/referee.py"))
    module = sys.modules["referee"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def with_settings(scenario, **changes):
    return replace(scenario, settings=scenario.settings.model_copy(update=changes))


def agreed_verdict(scenario, folder, plan, purity="none", purity_by="family"):
    """The checker's verdict on `scenario`, once it is seen to match the referee's on the same scenario's folder."""
    ours = check_plan(with_settings(scenario, purity=purity, purity_by=purity_by), plan)
    theirs = referee().judge(referee().load(folder), plan, purity, purity_by)
    our_words = {
        "may not fly": "may not be flown",
        "unbalanced": "not balance",
        " needs ": " needs ",
        " sees ": " sees ",
        "block hours": "block hours",
    }
    for theirs_say, we_say in our_words.items():
        assert sum(we_say in fault for fault in ours.faults) == sum(theirs_say in fault for fault in theirs["faults"])
    assert len(ours.faults) == len(theirs["faults"])
    assert ours.aircraft_used == theirs["aircraft_used"]
    assert ours.station_combinations == theirs["station_combinations"]
    assert ours.cost == pytest.approx(theirs["cost"], rel=1e-9)
    assert ours.leg_revenue == pytest.approx(theirs["leg_profit"] + theirs["cost"], rel=1e-9)
    return ours
