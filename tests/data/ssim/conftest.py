import pytest

from fleetplan.data.reading.scenario import read_scenario

FLEETS = "fleet,seats,aircraft,turn_minutes,ssim_type\nA320,150,9,30,\nBig,300,9,60,77W 773\n"


@pytest.fixture
def read(tmp_path):
    def read(content, fleets=FLEETS, **settings):
        (tmp_path / "schedule.ssim").write_bytes(content.encode("latin-1") if isinstance(content, str) else content)
        (tmp_path / "fleets.csv").write_text(fleets)
        return read_scenario(tmp_path, settings)

    return read
