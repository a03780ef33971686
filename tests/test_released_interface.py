"""What was released stays. released_interface.json may gain names, and must never lose one."""

import importlib.metadata
import json
from pathlib import Path

import pytest
import yaml

import fleetplan
from fleetplan.cli import fleetplan as command_line
from fleetplan.data.outputs.schemas import SCHEMAS
from fleetplan.flows.deployments import deployment_options
from fleetplan.flows.plan import plan

RELEASED = json.loads((Path(__file__).parent / "released_interface.json").read_text())


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_commands_keep_their_arguments_and_flags(command):
    parameters, released = command_line.commands[command].params, RELEASED["commands"][command]
    assert set(released["flags"]) <= {flag for given in parameters for flag in (*given.opts, *given.secondary_opts)}
    assert [given.name for given in parameters if given.required] == released["required"]


@pytest.mark.parametrize("name", RELEASED["settings"])
def test_settings_keep_their_defaults_and_values(name):
    assert getattr(fleetplan.Settings(), name) == RELEASED["settings"][name]["default"]
    for value in RELEASED["settings"][name]["values"]:
        assert getattr(fleetplan.Settings(**{name: value}), name) == value


def test_the_api_keeps_its_names():
    assert set(RELEASED["api"]) <= set(fleetplan.__all__)
    for name, members in RELEASED["api"].items():
        found = getattr(fleetplan, name)
        assert set(members) <= {*dir(found), *getattr(found, "__dataclass_fields__", ())}
    assert fleetplan.__version__ == importlib.metadata.version("fleetplan")


def test_deployments_keep_their_names_and_parameters():
    in_file = yaml.safe_load((Path(__file__).parents[1] / "prefect.yaml").read_text())["deployments"]
    assert set(RELEASED["deployments"]) <= deployment_options().keys() & {entry["name"] for entry in in_file}
    assert list(plan.parameters.properties)[: len(RELEASED["flow_parameters"])] == RELEASED["flow_parameters"]


def test_outputs_keep_their_keys_and_columns(airline, tmp_path):
    fleetplan.plan(fleetplan.load(airline), out=tmp_path / "out")
    assert set(RELEASED["summary"]) <= json.loads((tmp_path / "out" / "summary.json").read_text()).keys()
    for table, columns in RELEASED["tables"].items():
        assert list(SCHEMAS[table])[: len(columns)] == columns
