"""The manual's examples run, and its reference is complete."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import fleetplan
from fleetplan.cli import fleetplan as command_line
from fleetplan.cli.options import SettingOption
from tests.airline import summary_of, write_airline

ROOT = Path(__file__).parents[1]
REFERENCE = (ROOT / "docs" / "commands.md").read_text()


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)


def shell(script, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-ec", script], cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_tutorial_does_what_it_says(server, tmp_path):
    printed = shell("".join(blocks("docs/tutorial.md", "sh")), tmp_path)
    assert blocks("docs/tutorial.md", "text")[0] in printed
    assert summary_of(tmp_path / "cautious")["current_plan"]["flights_changed"] == 0


def test_the_readmes_fleetplan_commands_run(server, tmp_path):
    """`make demo` stands for its recipe, since the environment exists. The service is tested with the deployments."""
    script = "".join(blocks("README.md", "(?:sh|bash|console)")).replace("\\\n", " ")
    script = script.replace("make demo", "fleetplan demo --out out/demo").replace(".venv/bin/", "")
    commands = [line.partition("#")[0] for line in script.splitlines() if re.match(r"fleetplan (?!serve)", line)]
    assert commands
    shell(
        "\n".join(
            f"{line} --time-limit 4" if re.match(r"fleetplan (demo|run|sweep)", line) else line for line in commands
        ),
        tmp_path,
    )
    assert summary_of(tmp_path / "out" / "demo")["gap"] is not None


def test_the_python_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(write_airline(tmp_path / "my-airline").parent)
    exec(blocks("docs/commands.md", "python")[0], {})
    assert capsys.readouterr().out.startswith("optimal 22000")


@pytest.mark.parametrize("name", fleetplan.Settings.model_fields)
def test_every_setting_is_listed_with_its_default(name):
    default = fleetplan.Settings.model_fields[name].default
    row = re.search(rf"^\| `{name}` \|.*?\| (.*?) ?\|", REFERENCE.partition("## Settings")[2], re.MULTILINE)
    assert row
    assert row[1] == ("" if default is None else f"`{str(default).lower()}`")


def test_no_setting_is_listed_that_does_not_exist():
    section = REFERENCE.partition("## Settings")[2].partition("## Python API")[0]
    assert set(re.findall(r"^\| `(\w+)`", section, re.MULTILINE)) <= set(fleetplan.Settings.model_fields)


def test_every_command_flag_and_public_name_is_documented():
    manual = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    for name, command in command_line.commands.items():
        assert f"`fleetplan {name} " in REFERENCE
        flags = [flag for option in command.params if not isinstance(option, SettingOption) for flag in option.opts]
        assert [flag for flag in flags if flag.startswith("--") and flag not in manual] == []
    assert [name for name in fleetplan.__all__ if f"`{name}" not in REFERENCE] == []
