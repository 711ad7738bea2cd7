from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta

import pytest

from tests.app.requests import CDS, CURVE, OPTION, moved
from tests.service import in_process


def curve_id(api, curve):
    return api.ok("/curves/bootstrap", curve)["curve_id"]


def test_equal_curves_share_an_id_however_they_are_typed(api):
    retyped = {
        "valuation_date": "2026-03-04T00:00:00",
        "currency": " usd",
        "recovery": 0.40,
        "discount": {
            "quotes": [
                {"instrument": "OIS ", "tenor": "120m", "rate": 0.04},
                {"instrument": "ois", "tenor": "12M", "rate": 0.037},
            ],
            "conventions": {"spot_lag_days": 2.0, "fixed_day_count": "act/360"},
        },
        "credit": {
            "quotes": [
                {"maturity": "2030-12-20", "par_spread_bp": 120.0},
                *CURVE["credit"]["quotes"][::-2],
            ],
            "on_negative_hazard": "Fail",
        },
    }
    with in_process() as fresh:
        assert fresh.ok("/curves/bootstrap", retyped) == api.ok("/curves/bootstrap", CURVE)


def test_any_difference_gives_another_id(api):
    curves = [
        CURVE,
        moved(spreads_bp=1e-9),
        moved(rates=1e-12),
        moved(recovery=0.41),
        moved(currency="EUR"),
        moved(valuation_date="2026-03-05"),
        moved(coupon_holidays=[]),
        CURVE | {"credit": CURVE["credit"] | {"on_negative_hazard": "floor"}},
        CURVE | {"discount": CURVE["discount"] | {"conventions": {"spot_lag_days": 0}}},
    ]
    assert len({curve_id(api, curve) for curve in curves}) == len(curves)


def test_a_curve_reads_back_with_points(api):
    made = api.ok("/curves/bootstrap?dates=2030-12-20&dates=2026-03-04", CURVE)
    assert (
        api.client.get(f"/curves/{made['curve_id']}?dates=2030-12-20&dates=2026-03-04").json()
        == made
    )
    assert made["points"][0] == made["nodes"][1]
    assert (made["points"][1]["survival_probability"], made["points"][1]["discount_factor"]) == (
        1,
        1,
    )


@pytest.mark.parametrize(("route", "terms"), [("/cds/price", CDS), ("/swaption/price", OPTION)])
def test_an_id_and_its_inline_curve_give_the_same_answer(api, route, terms):
    assert api.ok(route, {"curve": curve_id(api, CURVE), **terms}) == api.ok(
        route, {"curve": CURVE, **terms}
    )


def test_an_evicted_id_says_what_to_do():
    with in_process(cache_entries=1) as small:
        first, _ = curve_id(small, CURVE), curve_id(small, moved(spreads_bp=1))
        problem = small.refused("/cds/price", {"curve": first, **CDS}, "curve_not_found")
        assert "inline" in problem["detail"]
        assert curve_id(small, CURVE) == first


def test_concurrent_callers_on_different_days_get_the_answers_they_get_alone(api, live):
    days = [str(date(2026, 1, 1) + timedelta(offset)) for offset in range(200)]
    requests = [
        ("/cds/price", {"curve": moved(valuation_date=day), **CDS, "risk": True}) for day in days
    ]
    requests += [
        ("/swaption/price", {"curve": moved(valuation_date=day), **OPTION, "greeks": True})
        for day in days
    ]
    with ThreadPoolExecutor(16) as pool:
        together = list(pool.map(lambda request: live.ok(*request), requests))
    assert together == [api.ok(*request) for request in requests]
