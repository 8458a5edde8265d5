import math

import pytest

from netrel.approximations.bracketing import root_between


@pytest.mark.parametrize(
    ("function", "root", "most_calls"),
    [
        (lambda x: x * x - 0.5, math.sqrt(0.5), 12),
        (lambda x: (1 - x) ** 3 - 1e-12, 1 - 1e-4, 35),
        (lambda x: x, 0, 2),
        (lambda x: x - 1, 1, 2),
        (lambda x: 1 if x > 0.3 else -1, 0.3, 55),
    ],
)
def test_roots_are_found_to_rounding_in_few_steps(function, root, most_calls):
    calls = []
    assert root_between(lambda x: calls.append(x) or function(x), 0, 1) == pytest.approx(root, abs=2e-15)
    assert len(calls) <= most_calls
