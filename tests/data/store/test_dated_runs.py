from pathlib import Path

import pytest

from fleetplan.data.store.dated_runs import accept_run, add_dated_run, dated_runs, held_run
from fleetplan.data.store.latest import latest_name
from fleetplan.data.store.pruning import prune_runs
from fleetplan.models.errors import InputError


def write(folder):
    folder.mkdir()
    (folder / "summary.json").write_text("{}")


def test_runs_within_one_second_get_folders_of_their_own(tmp_path):
    made = [add_dated_run(tmp_path, write) for _ in range(12)]
    assert dated_runs(tmp_path) == made
    assert (tmp_path / "latest").resolve() == made[-1]


def test_a_failure_while_writing_leaves_no_folder_and_does_not_move_latest(tmp_path):
    def fail(folder):
        write(folder)
        raise OSError("disk full")

    good = add_dated_run(tmp_path, write)
    with pytest.raises(OSError, match="disk full"):
        add_dated_run(tmp_path, fail)
    assert {path.resolve() for path in tmp_path.iterdir() if path.is_dir()} == {good}


def test_a_users_own_latest_is_not_replaced(tmp_path):
    (tmp_path / "latest").write_text("mine")
    with pytest.raises(InputError, match="in the way"):
        add_dated_run(tmp_path, write)
    assert (tmp_path / "latest").read_text() == "mine"


@pytest.mark.parametrize(("keep", "kept"), [(0, 1), (2, 2), (9, 4)])
def test_pruning_keeps_the_newest_the_latest_and_other_folders(tmp_path, keep, kept):
    made = [add_dated_run(tmp_path, write) for _ in range(4)]
    write(tmp_path / "2020-board-meeting")
    prune_runs(tmp_path, keep)
    assert dated_runs(tmp_path) == made[-kept:]
    assert (tmp_path / "2020-board-meeting" / "summary.json").exists()


@pytest.fixture
def no_links(monkeypatch):
    def refuse(*_, **__):
        raise OSError("A required privilege is not held by the client")

    return lambda: monkeypatch.setattr(Path, "symlink_to", refuse)


def test_where_links_cannot_be_made_latest_is_a_copy(tmp_path, no_links, monkeypatch):
    add_dated_run(tmp_path, write)
    no_links()
    for _ in range(2):
        newest = add_dated_run(tmp_path, lambda folder: (write(folder), (folder / "plan").write_text(folder.name)))
        assert not (tmp_path / "latest").is_symlink()
        assert (tmp_path / "latest" / "plan").read_text() == (newest / "plan").read_text()
    prune_runs(tmp_path, 0)
    assert {path.name for path in tmp_path.iterdir() if path.is_dir()} == {"latest", newest.name}
    monkeypatch.undo()
    assert add_dated_run(tmp_path, write) == (tmp_path / "latest").resolve()


@pytest.mark.parametrize("links", [True, False])
def test_a_held_run_becomes_latest_only_when_accepted(tmp_path, no_links, links):
    if not links:
        no_links()
    good = add_dated_run(tmp_path, write)
    older, newer = (add_dated_run(tmp_path, write, ["Flights fell."]) for _ in range(2))
    assert (latest_name(tmp_path), held_run(tmp_path), held_run(older)) == (good.name, newer, older)
    accept_run(newer)
    assert latest_name(tmp_path) == newer.name
    assert list(tmp_path.glob("*/held.txt")) == [older / "held.txt"]
    for not_held in (tmp_path, good):
        with pytest.raises(InputError, match="no held night"):
            held_run(not_held)
