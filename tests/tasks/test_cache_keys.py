import dataclasses
import importlib.metadata

import pandas as pd
import pytest

from fleetplan.data.store.artifacts import Store
from fleetplan.models.errors import InputError
from fleetplan.models.scenario import COLUMNS
from fleetplan.models.settings import Settings
from fleetplan.models.solution import Solution
from fleetplan.tasks import code_version, setting_groups
from fleetplan.tasks.hubs import HUBS
from fleetplan.tasks.ingest import ingest_stage, scenario_contents, source_digests
from fleetplan.tasks.network import NETWORK
from fleetplan.tasks.optimise import odfam_stage, solve_stage
from fleetplan.tasks.stage import Inputs, contents_of
from tests.airline import edit
from tests.support import scenario_of

STAGES = [NETWORK, HUBS, solve_stage(None), odfam_stage(None)]
SCENARIO = scenario_of(
    [("1", "A", "B", 0, 60), ("2", "B", "A", 120, 60)],
    [{"fleet": "X"}, {"fleet": "Y"}],
    products=[{"product_id": "p", "legs": "1", "fare": 10, "demand_mean": 5}],
    economics=[{"flight_id": "1", "fleet": "X", "cost": 1.0}],
    stations=[{"station": "A", "forbidden_fleets": ["Y"]}, {"station": "B"}],
)


@pytest.fixture
def store(tmp_path):
    return Store(str(tmp_path / "cache"))


def stored(store, contents):
    return {name: store.put(content) for name, content in contents.items()}


def invalidated(store, scenario):
    def keys(of):
        artifacts = stored(store, scenario_contents(of))
        return {stage.name: stage.cache_key(stage.inputs(store, artifacts, of.settings)) for stage in STAGES}

    before, after = keys(SCENARIO), keys(scenario)
    return " ".join(name for name in before if before[name] != after[name])


@pytest.mark.parametrize(
    ("table", "change", "stages"),
    [
        ("products", {}, ""),
        ("products", {"fare": 11.0}, "solve odfam"),
        ("fleets", {"cost_per_block_hour": 5.0}, "solve odfam"),
        ("economics", {"cost": 2.0}, "solve odfam"),
        ("flights", {"current_fleet": "X"}, "solve odfam"),
        ("economics", {"allowed": False}, "network hubs solve odfam"),
        ("fleets", {"turn_minutes": 31}, "network hubs solve odfam"),
    ],
)
def test_a_table_invalidates_the_stages_that_read_it(store, table, change, stages):
    changed = dataclasses.replace(SCENARIO, **{table: getattr(SCENARIO, table).assign(**change)})
    assert invalidated(store, changed) == stages


@pytest.mark.parametrize(
    ("setting", "stages"),
    [
        ({"unconstrain_method": "swan"}, ""),
        ({"cuts": "r"}, "odfam"),
        ({"time_limit": 7}, "solve odfam"),
        ({"purity": "moderate"}, "hubs solve odfam"),
        ({"cyclic": False}, "network hubs solve odfam"),
    ],
)
def test_a_setting_invalidates_the_stages_that_read_it(store, setting, stages):
    assert invalidated(store, dataclasses.replace(SCENARIO, settings=Settings(**setting))) == stages


def test_a_new_setting_invalidates_every_stage(store):
    class Later(Settings):
        curfew: int = 0

    assert invalidated(store, dataclasses.replace(SCENARIO, settings=Later())) == "network hubs solve odfam"


def test_the_groups_name_only_real_settings():
    assert set(Settings.model_fields) >= setting_groups.GROUPED


def test_a_stage_cannot_read_what_is_not_in_its_key(store):
    inputs = NETWORK.inputs(store, stored(store, scenario_contents(SCENARIO)), Settings())
    with pytest.raises(AttributeError):
        _ = inputs.settings.purity
    with pytest.raises(KeyError):
        inputs.table("scenario.products")
    assert "cost_per_block_hour" not in inputs.scenario("schedule").fleets


def test_new_code_or_a_new_library_invalidates(monkeypatch):
    def versions():
        return code_version.code_version("solve"), code_version.code_version("report")

    solve, report = versions()
    monkeypatch.setitem(code_version._sources(), "data/outputs/report.py", "edited")
    assert (versions()[0] == solve, versions()[1] == report) == (True, False)
    monkeypatch.setitem(code_version._libraries(), "highspy", importlib.metadata.version("highspy") + ".1")
    assert versions()[0] != solve
    assert {"models/fam/rules.py", "tasks/optimise.py", "data/reading/scenario.py"} <= set(code_version._sources())


def test_a_file_that_changes_while_it_is_read_is_not_cached_under_its_old_content(store, airline):
    stage = ingest_stage(airline, source_digests(airline))
    edit(airline / "products.csv", "P1,F1,100", "P1,F1,101")
    with pytest.raises(InputError, match=r"products\.csv: changed during the run"):
        stage.compute(stage.inputs(store, {}, Settings()))


def test_a_scenario_and_a_solution_survive_the_store(store):
    solution = Solution(pd.DataFrame({"flight_id": ["1"], "fleet": ["X"]}), 0.1 + 0.2, None, "fam", 1.5, ("a note",))
    artifacts = stored(store, scenario_contents(SCENARIO) | contents_of("solution", solution))
    inputs = Inputs(store, artifacts, Settings())
    for table in COLUMNS:
        pd.testing.assert_frame_equal(getattr(inputs.scenario(), table), getattr(SCENARIO, table))
    back = inputs.record("solution", Solution)
    assert (back.profit, back.bound, back.notes) == (solution.profit, None, ("a note",))
    pd.testing.assert_frame_equal(back.assignment, solution.assignment)
