import pytest

from fleetplan.data.reading.scenario import read_scenario
from fleetplan.models.errors import InputError

USUAL = {
    "flights.csv": "flight_id,origin,destination,departure,arrival\nF1,AAA,BBB,08:00,09:00\nF2,BBB,AAA,10:00,11:00\n",
    "fleets.csv": "fleet,seats,aircraft,turn_minutes,cost_per_block_hour\nS,100,1,30,1000\nL,200,1,40,2000\n",
}


@pytest.fixture
def read(tmp_path):
    """Read a small scenario. A keyword is a table as text or bytes (None for no file), or `toml`."""

    def read(settings=None, **tables):
        files = {"scenario.toml" if name == "toml" else f"{name}.csv": content for name, content in tables.items()}
        for name, content in (USUAL | files).items():
            if content is not None:
                (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_scenario(tmp_path, settings or {})

    return read


@pytest.fixture
def faults(read):
    def faults(settings=None, **tables):
        with pytest.raises(InputError) as raised:
            read(settings, **tables)
        return raised.value.faults

    return faults
