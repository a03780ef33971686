import os
import subprocess
import sys

import pytest

PROGRAM = "import fleetplan, numba\nprint(numba.njit(cache=True)(lambda: 6 * 7)())\n"


@pytest.mark.parametrize(("own_home", "cache"), [("own", "own/compiled"), ("file/own", "fleetplan-compiled-*")])
def test_a_function_compiles_where_neither_its_folder_nor_the_home_can_be_written(tmp_path, own_home, cache):
    """Files stand in the way of the folders, as permissions do not stop root."""
    for name in ("__pycache__", "file"):
        (tmp_path / name).touch()
    (tmp_path / "program.py").write_text(PROGRAM)
    places = {"HOME": "file/home", "XDG_CACHE_HOME": "file/cache", "FLEETPLAN_HOME": own_home, "TMPDIR": "."}
    environment = os.environ | {name: str(tmp_path / place) for name, place in places.items()} | {"NUMBA_CACHE_DIR": ""}
    done = subprocess.run([sys.executable, tmp_path / "program.py"], env=environment, capture_output=True, text=True)
    assert done.stdout == "42\n", done.stderr
    assert list(tmp_path.glob(f"{cache}/*/*.nbi"))
