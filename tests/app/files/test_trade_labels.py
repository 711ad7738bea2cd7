"""A trade file that is sent to a book's route finds its curves as on the command line."""

import json

import pytest

HY, OPTION = "CDX.NA.HY.47", "index_swaption,buy,1m,,,payer,2027-03-17,105"
HISTORY = {"dates": ["2026-12-16", "2026-12-17"], "spreads_bp": {HY: {"5Y": [300, 330]}}}
SMILE = {"expiry": "Mar27", "quotes": [{"strike": {"price": 105}, "volatility": 0.45}]}


def market(day, spread_bp, surface=HY):
    curve = {"valuation_date": day, "discount": {"flat_rate": 0.037}}
    quotes = {"quotes": [{"tenor": "5Y", "coupon_bp": 500, "quoted_spread_bp": spread_bp}]}
    curves = {"ALPHA": curve | {"credit": quotes}, HY: curve | {"index": HY, "credit": quotes}}
    return {"curves": curves, "surfaces": {surface: {"expiries": [SMILE]}}}


def send(api, route, request, name, index):
    trades = (
        "id,curve,kind,side,notional,tenor,coupon_bp,option_type,expiry,strike_price\n"
        f"1,{name},cds,buy,1m,5Y,500,,,\n2,{index},{OPTION}\n"
    )
    files = {"request": json.dumps(request), "trades": trades}
    return api.client.post(f"/portfolio/{route}", files=files).json()


@pytest.mark.parametrize("route", ["price", "explain", "var"])
def test_other_spellings_give_the_answer_of_the_labels(api, route):
    def request(surface):
        before, after = market("2026-12-17", 300, surface), market("2026-12-18", 320, surface)
        return {
            "price": after | {"risk": True},
            "explain": {"before": before, "after": after},
            "var": after | {"history": HISTORY},
        }[route]

    exact = send(api, route, request(HY), "ALPHA", HY)
    assert exact["failed"] == 0
    assert send(api, route, request("HY47"), "alpha", "HY47") == exact


def test_a_spelling_that_fits_two_labels_is_not_guessed(api):
    request = market("2026-12-18", 320)
    curves = request["curves"]
    curves |= {"Alpha": curves["ALPHA"], "stressed": curves[HY]}
    assert send(api, "price", request, "alpha", "HY47")["failed"] == 2
    assert send(api, "price", request, "Alpha", HY)["failed"] == 0


def test_a_version_that_does_not_build_keeps_its_trades_from_the_one_before(api):
    request = market("2026-12-18", 320)
    broken = market("2026-12-18", -320)["curves"][HY] | {"index": {"name": f"{HY}.V2"}}
    request["curves"][f"{HY}.V2"] = broken
    for spelling in (HY, "HY47"):
        results = send(api, "price", request, "ALPHA", spelling)["results"]
        assert ["error" in each for each in results] == [False, True]
