import math

import pytest

from pricing.numerics.roots import ABOVE, BELOW, FAILED, FOUND, find_root


@pytest.mark.parametrize(
    ("function", "root"),
    [
        (lambda x: x * x - 2, math.sqrt(2)),
        (lambda x: math.exp(-1 / x**2) - math.exp(-400), 0.05),  # flat for 170 orders of magnitude
        (lambda x: math.atan(1e6 * (x - 77)), 77),
        (lambda x: -1.0 if x < 3 else 1.0, 3),
        (lambda x: max(x - 40, 0) - 1, 41),
    ],
)
def test_finds_roots_known_in_closed_form(function, root):
    search = find_root(function, guess=0.5, low=1e-3, high=100, unit=0.01)
    assert (search.status, search.x) == (FOUND, pytest.approx(root, rel=1e-11))


@pytest.mark.parametrize(("value", "status"), [(-1.0, ABOVE), (1.0, BELOW), (math.nan, FAILED)])
def test_says_where_there_is_no_root(value, status):
    assert find_root(lambda _: value, guess=0.5, low=0, high=100, unit=0.01).status == status
