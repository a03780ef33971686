import pytest

from fleetplan.data.store.dated_runs import add_dated_run, dated_runs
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
