"""The flow as the deployments call it."""

from pathlib import Path

import pytest
import yaml

import fleetplan.models.stages.solve
from fleetplan.data.store.dated_runs import dated_runs
from fleetplan.flows.deployments import deployment_options
from fleetplan.flows.plan import plan
from fleetplan.models.settings import Settings
from tests.airline import BEST_PLAN, computed, edit, summary_of


@pytest.fixture
def runs(tmp_path):
    return tmp_path / "runs"


@pytest.fixture
def deployment(server, airline, runs):
    def run(name, **parameters):
        return plan(str(airline), str(runs), **deployment_options()[name]["parameters"] | parameters, return_state=True)

    return run


def test_each_night_has_its_folder_starts_from_the_last_plan_and_says_what_changed(
    deployment, airline, runs, monkeypatch
):
    deployment("nightly")
    deployment("nightly")
    assert computed(runs / "latest") == []
    assert summary_of(runs / "latest")["since_previous"]["flights_changed"] == 0

    starts, solve = [], fleetplan.models.stages.solve.solve
    monkeypatch.setattr(
        fleetplan.models.stages.solve, "solve", lambda *a, **k: starts.append(k["start"]) or solve(*a, **k)
    )
    edit(airline / "products.csv", ",40,", ",175,")
    deployment("nightly")
    assert dict(starts[0][["flight_id", "fleet"]].to_numpy()) == BEST_PLAN
    assert summary_of(runs / "latest")["since_previous"]["flights_changed"] == 4

    edit(airline / "fleets.csv", "180", "many")
    assert deployment("nightly").is_failed()
    assert len(dated_runs(runs)) == 3
    assert (runs / "latest").resolve() == dated_runs(runs)[-1]


def test_later_stages_see_the_result_of_a_stages_deployment(deployment, runs):
    deployment("nightly")
    first = summary_of(runs / "latest")
    assert deployment("solve").is_completed()
    assert len(dated_runs(runs)) == 1
    deployment("nightly")
    assert computed(runs / "latest") == ["report"]
    assert summary_of(runs / "latest")["seconds"] != first["seconds"]


def test_a_damaged_last_run_does_not_stop_the_next(deployment, runs):
    deployment("nightly")
    (runs / "latest" / "assignment.parquet").write_text("cut short")
    assert deployment("nightly").is_completed()


def test_a_form_left_empty_does_not_override_scenario_toml(deployment, runs):
    form = plan.parameters.definitions["SettingOverrides"]["properties"]
    assert list(form) == list(Settings.model_fields)
    deployment("nightly", settings={name: field["default"] for name, field in form.items()} | {"seed": 5})
    settings = summary_of(runs / "latest")["settings"]
    assert (settings["time_limit"], settings["revenue"], settings["seed"]) == (20, "leg", 5)


def test_a_variable_that_was_not_set_on_deploying_is_named(server):
    state = plan("{{ $FLEETPLAN_SCENARIO }}", return_state=True)
    assert state.is_failed()
    assert "Set the variable before `prefect deploy`" in state.message


def test_prefect_yaml_defines_the_deployments_that_serve_does():
    defined = yaml.safe_load((Path(__file__).parents[2] / "prefect.yaml").read_text())["deployments"]
    for entry in defined:
        entry["parameters"] = {name: value for name, value in entry["parameters"].items() if name != "scenario"}
    shared = ("description", "parameters", "concurrency_limit")
    assert {entry["name"]: {key: entry[key] for key in shared if key in entry} for entry in defined} == (
        deployment_options()
    )
