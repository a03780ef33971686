import pytest

from fleetplan.models.sdm.hubs import choose_hubs
from tests.support import scenario_of

ROUTES = [("H", spoke) for spoke in "ABCDEFG"] + [("A", "B"), ("B", "C"), ("B", "D"), ("E", "F"), ("H", "A")]


def hubs_of(stations=(), **settings):
    flights = [(f"{n}{a}{b}", a, b, 600, 60) for n, ends in enumerate(ROUTES) for a, b in (ends, ends[::-1])]
    return choose_hubs(scenario_of(flights, [{"fleet": "x"}, {"fleet": "y"}], stations=stations, **settings))


def test_the_trade_off_table_follows_degree_until_no_route_is_left():
    table = hubs_of().trade_off
    assert table.to_numpy().tolist() == [[1, "H", 3, 4, 16, 0], [2, "B", 5, 2, 6, 2], [3, "E", 5, 1, 6, 4]]


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"hubs": "min-subproblem"}, "BH"),
        ({"hubs": "disconnect"}, "BEH"),
        ({"hubs": "non-sp1", "purity": "moderate", "large_spoke_operations": 6}, "ABEH"),
        ({"hubs": 1}, "H"),
        ({"hubs": 99}, "ABCDEFGH"),
        ({"stations": [{"station": "C", "hub": True}]}, "C"),
    ],
)
def test_configurations(settings, expected):
    stations = hubs_of(**settings).stations
    assert "".join(stations.loc[stations["hub"], "station"]) == expected
    assert stations["group"].isna().equals(stations["hub"])


def test_spokes_with_flights_between_them_share_a_group():
    groups = hubs_of(hubs=1).stations.dropna().groupby("group")["station"].sum()
    assert sorted(groups) == ["ABCD", "EF", "G"]
