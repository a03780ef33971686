"""The manual's examples run, and its reference is complete."""

import re
import shlex
import subprocess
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


@pytest.fixture
def shell(server, cli, tmp_path, monkeypatch):
    """Runs a script in an empty folder. `fleetplan` runs in this process, which spares it loading its libraries."""
    monkeypatch.chdir(tmp_path)

    def run(script):
        printed = ""
        for part in re.split(r"^(fleetplan .*)$", script, flags=re.MULTILINE):
            if part.startswith("fleetplan "):
                status, output = cli(*shlex.split(part, comments=True)[1:])
            else:
                done = subprocess.run(["bash", "-ec", part], capture_output=True, text=True)
                status, output = done.returncode, done.stdout + done.stderr
            assert status == 0, output
            printed += output
        return printed

    return run


def test_the_tutorial_does_what_it_says(shell, tmp_path):
    printed = shell("".join(blocks("docs/tutorial.md", "sh")))
    assert blocks("docs/tutorial.md", "text")[0] in printed
    assert summary_of(tmp_path / "cautious")["current_plan"]["flights_changed"] == 0
    assert summary_of(tmp_path / "modelled")["itineraries"]["unserved_demand"] == 10
    assert b"BOS06000600+0000  ORD08300830+0000  320" in (tmp_path / "modelled" / "refleeted.ssim").read_bytes()


def test_the_readmes_fleetplan_commands_run(shell, tmp_path):
    """`make demo` stands for its recipe, since the environment exists. The service is tested with the deployments."""
    script = "".join(blocks("README.md", "sh")).replace("make demo", "fleetplan demo --out out/demo")
    commands = [line.partition("#")[0] for line in script.splitlines() if re.match(r"fleetplan (?!serve)", line)]
    shell("\n".join(f"{line} --gap 0.05" if re.match(r"fleetplan (demo|run)", line) else line for line in commands))
    assert summary_of(tmp_path / "out" / "demo")["gap"] is not None
    assert summary_of(tmp_path / "results")["gap"] is not None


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


def test_the_rule_that_the_architecture_page_shows_is_the_real_one():
    assert blocks("docs/architecture.md", "python")[0] in (ROOT / "models" / "fam" / "rules.py").read_text()


@pytest.mark.parametrize("page", [*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")], ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    prose = re.sub(r"(?m)^    .*|`[^`\n]*`", "", page.read_text())  # a formula can look like a link
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE) if anchor else []
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
