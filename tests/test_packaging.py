"""What is not listed in pyproject.toml works in a checkout and is silently missing from the wheel."""

import os
import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
SETUPTOOLS = PROJECT["tool"]["setuptools"]
SOURCES = [
    Path(folder, name)
    for folder, _, names in os.walk(ROOT / "src" / "fleetplan", followlinks=True)
    for name in names
    if "__pycache__" not in folder and not name.startswith(".")
]


def test_every_package_is_in_the_wheel():
    packages = {".".join(file.parent.relative_to(ROOT / "src").parts) for file in SOURCES if file.suffix == ".py"}
    assert packages == set(SETUPTOOLS["packages"])


def test_every_template_is_in_the_wheel():
    listed = {
        file
        for package, patterns in SETUPTOOLS["package-data"].items()
        for pattern in patterns
        for file in ROOT.joinpath("src", *package.split(".")).glob(pattern)
    }
    assert {file for file in SOURCES if file.suffix != ".py"} <= listed


def test_every_dependency_is_pinned_by_name_and_version_alone():
    pins = [
        re.fullmatch(r"([\w.-]+)==[\w.]+( ;.*)?", line) for line in (ROOT / "constraints.txt").read_text().splitlines()
    ]
    assert all(pins)
    lists = [PROJECT["project"]["dependencies"], *PROJECT["project"]["optional-dependencies"].values()]
    assert {re.match(r"[\w.-]+", wanted)[0] for listed in lists for wanted in listed} <= {pin[1] for pin in pins}
