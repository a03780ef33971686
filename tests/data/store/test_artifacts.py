import datetime
import os
import time
import uuid

import pandas as pd
import pytest

from fleetplan.data.store.artifacts import DamagedArtifactError, Store, digest
from fleetplan.data.store.pruning import prune_cache
from fleetplan.models.errors import InputError

TABLE = pd.DataFrame({"flight_id": ["007", "NAN"], "seats": [1, 2]})
OLD, NEW = (f"solve-{digest(name)}" for name in (b"old", b"new"))
MONTH = datetime.timedelta(days=30)


@pytest.fixture
def store(tmp_path):
    return Store(str(tmp_path))


def age(folder):
    for file in folder.rglob("*.*"):
        os.utime(file, (time.time() - 40 * 86400,) * 2)


@pytest.mark.parametrize("url", ["{folder}", "file://{folder}", "memory://{unique}"])
def test_a_result_comes_back_as_it_was_stored(url, tmp_path):
    store = Store(url.format(folder=tmp_path, unique=uuid.uuid4().hex))
    store.remember(NEW, {"table": store.put(TABLE), "facts": store.put({"bound": None}), "page": store.put(b"<p>")})
    found = store.recall(NEW)
    pd.testing.assert_frame_equal(store.read_table(found["table"]), TABLE)
    assert (store.read_facts(found["facts"]), store.read_bytes(found["page"])) == ({"bound": None}, b"<p>")
    assert store.recall(OLD) is None


def test_an_unknown_protocol_is_bad_input():
    with pytest.raises(InputError, match="the cache cannot be opened"):
        Store("nonsense://cache").recall(NEW)


@pytest.mark.parametrize("folder", ["artifacts", "records"])
@pytest.mark.parametrize("damage", [lambda file: file.unlink(), lambda file: file.write_bytes(file.read_bytes()[:-9])])
def test_damage_is_a_miss_and_storing_again_mends_it(store, tmp_path, folder, damage):
    store.remember(NEW, {"table": store.put(TABLE)})
    damage(next((tmp_path / folder).iterdir()))
    assert store.recall(NEW) is None
    store.remember(NEW, {"table": store.put(TABLE)})
    assert store.recall(NEW) is not None


def test_an_altered_file_is_never_read(store, tmp_path):
    file = store.put({"profit": 1})
    (tmp_path / "artifacts" / file).write_text('{"profit": 2}')
    with pytest.raises(DamagedArtifactError):
        store.read_facts(file)


def test_pruning_keeps_what_was_used_lately_and_what_is_not_ours(store, tmp_path):
    store.remember(OLD, {"shared": store.put(TABLE), "own": store.put(b"old")})
    store.remember(NEW, {"shared": store.put(TABLE)})
    (tmp_path / "artifacts" / "notes.txt").write_text("mine")
    age(tmp_path)
    store.recall(NEW)
    being_made = store.put(b"no record yet")

    assert len(prune_cache(store, MONTH, dry_run=True)) == 2
    assert store.listed(OLD) is not None
    prune_cache(store, MONTH)
    assert store.listed(OLD) is None
    left = {file.name for file in (tmp_path / "artifacts").iterdir()}
    assert left == {store.recall(NEW)["shared"], being_made, "notes.txt"}
