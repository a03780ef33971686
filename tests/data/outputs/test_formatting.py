import pytest

from fleetplan.data.outputs import headlines
from fleetplan.data.outputs.formatting import gap_text, signed
from fleetplan.models.outcome import evaluate_plan
from tests.models.outcome.cases import BEST, solution_of, two_spokes


@pytest.mark.parametrize(
    ("gap", "text"),
    [(None, "not proven"), (0.0, "0%"), (1e-8, "0.001%"), (0.0001, "0.010%"), (0.00201, "0.21%"), (0.07, "7.00%")],
)
def test_a_gap_is_never_rounded_down(gap, text):
    assert gap_text(gap) == text


def test_a_change_that_rounds_to_nothing_has_no_sign():
    assert [signed(value) for value in (0.2, -0.2, 1234.4, -7)] == ["0", "0", "+1,234", "-7"]


def test_a_count_of_aircraft_is_not_called_profit():
    solution = solution_of(BEST, -2, -1.2)
    lines = dict(headlines(evaluate_plan(two_spokes(objective="aircraft"), solution.assignment, solution).summary))

    assert lines["No plan needs fewer aircraft than"] == "2"
    assert not any("Profit" in label for label in lines)
