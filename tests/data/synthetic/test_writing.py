"""Folders read back as they were generated, and writing one never loses a user's file."""

import pandas as pd
import pytest

from fleetplan.data.reading.scenario import read_scenario
from fleetplan.data.synthetic import generate, generate_airline, write_scenario
from fleetplan.models.errors import InputError
from fleetplan.models.scenario import COLUMNS


@pytest.fixture(scope="module")
def airline():
    return generate_airline("demo", size=0.2)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("shape", ["demo", "int7"])
def test_a_folder_reads_back_equal_and_without_warnings(tmp_path, shape):
    airline = generate_airline(shape, size=0.15, booked_products=20)
    write_scenario(airline.scenario, tmp_path, airline.known_plan)
    read = read_scenario(tmp_path)
    for table in COLUMNS:
        pd.testing.assert_frame_equal(getattr(read, table), getattr(airline.scenario, table))
    assert read.settings.model_dump() == airline.scenario.settings.model_dump()
    assert read.warnings == ()
    assert pd.read_csv(tmp_path / "known_plan.csv").equals(airline.known_plan)


def test_the_seed_alone_decides_the_bytes(tmp_path):
    for name, seed in {"first": 4, "again": 4, "other": 5}.items():
        write_scenario(generate("demo", seed=seed, size=0.2), tmp_path / name)
    assert contents(tmp_path / "first") == contents(tmp_path / "again") != contents(tmp_path / "other")


def test_its_own_folder_is_rewritten_without_stale_files_and_keeps_the_user_s(tmp_path, airline):
    write_scenario(airline.scenario, tmp_path / "used", airline.known_plan)
    (tmp_path / "used" / "notes.txt").write_bytes(b"mine")
    other = generate("star7", size=0.05, booked_products=0)
    for name in ("used", "new"):
        write_scenario(other, tmp_path / name)
    assert contents(tmp_path / "used") == contents(tmp_path / "new") | {"notes.txt": b"mine"}


@pytest.mark.parametrize(
    ("generated", "name", "message"),
    [
        (False, "notes.txt", "was not written by the generator"),
        (False, ".synthetic.json", "was not written by the generator"),
        (True, "fleets.csv", "fleets.csv: is not as the generator wrote it"),
        (True, "known_plan.csv", "known_plan.csv: is not as the generator wrote it"),
    ],
)
def test_a_foreign_or_edited_file_stops_it_before_anything_changes(tmp_path, airline, generated, name, message):
    if generated:
        write_scenario(airline.scenario, tmp_path)
    (tmp_path / name).write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=message):
        write_scenario(airline.scenario, tmp_path, airline.known_plan)
    assert contents(tmp_path) == before


def test_a_file_in_place_of_the_folder_is_left_alone(tmp_path, airline):
    (tmp_path / "taken").write_text("mine")
    with pytest.raises(InputError, match="cannot be written as a folder"):
        write_scenario(airline.scenario, tmp_path / "taken")
    assert (tmp_path / "taken").read_text() == "mine"
