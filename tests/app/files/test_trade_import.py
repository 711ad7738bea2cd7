import pytest

from tests.app.files.uploads import answer, cells_in_error, codes, error_at, post_trades
from tests.pricing.files.loading import DEFAULTS
from tests.service import in_process

CURVE = DEFAULTS | {"credit": {"flat_hazard_rate": 0.02}}
OPTION = {
    "kind": "swaption",
    "curve": "A",
    "option_type": "payer",
    "expiry": "2027-06-16",
    "maturity": "2031-12-20",
    "coupon_bp": "100",
    "strike_bp": "120",
    "vol": "50%",
}
CDS = {
    "kind": "cds",
    "curve": "A",
    "side": "buy",
    "notional": "5m",
    "tenor": "5Y",
    "coupon_bp": "100",
}


def table(*trades):
    header = list(dict.fromkeys(heading for trade in trades for heading in trade))
    rows = [[trade.get(heading, "") for heading in header] for trade in trades]
    return "\n".join(",".join(row) for row in [header, *rows])


def test_flat_columns_become_nested_fields_that_price(api):
    cir = {"kappa": "0.3", "theta": "0.012", "sigma": "0.1", "initial intensity": "0.005"}
    early = {"exercise": "Bermudan", "exercise dates": "20-Mar-27; 16-Jun-27", "knock out": "yes"}
    ratings = {"rating spreads (bp)": "60|110|350", "rating probabilities": "10%|82%|8%"}
    index = {"method": "copula", "correlation": "30%", "names": "99", "factor": "0.99"}
    file = table(
        OPTION | {"vol": "", "model": "cir_plus_plus"} | cir | early,
        OPTION | {"vol": "", "model": "Rating Transition"} | ratings,
        OPTION | {"kind": "index option"} | index,
        {"kind": "bond", "curve": "A", "maturity": "2031-11-15", "coupon_bp": "550"}
        | {"frequency": "1", "day count": "act/360"},
    )
    imported = answer(post_trades(api, file))
    bermudan, rated, copula, bond = imported["trades"]
    assert bermudan["exercise"] == {"style": "bermudan", "dates": ["2027-03-20", "2027-06-16"]}
    assert rated["model"]["probabilities"] == [0.1, 0.82, 0.08]
    assert (copula["index"], copula["correlation"]) == ({"names": 99, "factor": 0.99}, 0.3)
    assert (bond["coupon_rate"], bond["id"], imported["rows"]) == (0.055, "row 5", [2, 3, 4, 5])
    book = api.ok("/portfolio/price", {"curves": {"A": CURVE}, "trades": imported["trades"]})
    assert book["failed"] == 0


@pytest.mark.parametrize(
    ("change", "column", "words"),
    [
        ({"notional": ""}, "notional", "Give the trade's notional"),
        ({"notional": "(5m)"}, "notional", "side: buy or sell"),
        ({"notional": "5%"}, "notional", "not a number"),
        ({"side": "long"}, "side", "'buy' or 'sell'"),
        ({"kind": "swap"}, "kind", "one of cds, swaption"),
        ({"tenor": "five"}, "tenor", "not a tenor"),
        ({"tenor": ""}, "tenor", "Give tenor or maturity"),
        ({"coupon_bp": ""}, "coupon_bp", "needs coupon_bp"),
        ({"accrual_start": "#N/A"}, "accrual_start", "formula that failed"),
        ({"expiry": "2027-06-16"}, "expiry", "A cds has no expiry"),
        (OPTION | {"vol": "50"}, "vol", "write 0.5"),
        (OPTION | {"vol": ""}, "vol", "required"),
        (OPTION | {"strike_bp": ""}, "strike_bp", "required"),
        (OPTION | {"rho": "0.3"}, "rho", "The model 'black' has no rho"),
        ({"coupon_bp": "100,5"}, None, "7 cells"),
    ],
)
def test_a_bad_row_is_placed_and_the_rest_load(api, change, column, words):
    imported = answer(post_trades(api, table(CDS, CDS | change, CDS)))
    assert (imported["rows"], cells_in_error(imported)) == ([2, 4], [(3, column)])
    assert words in imported["errors"][0]["detail"]


def test_a_maturity_comes_before_the_tenor_it_was_dealt_at(api):
    (trade,) = answer(post_trades(api, table(CDS | {"maturity": "2029-06-20"})))["trades"]
    assert (trade["maturity"], trade["notional"], "tenor" in trade) == ("2029-06-20", 5e6, False)


def test_a_bare_coupon_and_a_bare_strike_are_not_guessed(api):
    file = table(OPTION).replace("coupon_bp", "coupon").replace("strike_bp", "strike")
    error_at(post_trades(api, file), "/coupon_unit")
    error_at(post_trades(api, file, coupon_unit="bp"), "/strike_type")
    (trade,) = answer(post_trades(api, file, coupon_unit="bp", strike_type="price"))["trades"]
    assert (trade["coupon_bp"], trade["strike"]) == (100, {"price": 120})


def test_a_misspelt_heading_does_not_fall_back_unseen(api):
    imported = answer(post_trades(api, table(CDS).replace("notional", "notionl")))
    assert codes(imported) == ["column_missing", "columns_ignored"]
    assert "Did you mean notional?" in imported["warnings"][1]["detail"]


def test_the_number_of_trades_is_limited():
    with in_process(max_trades=2) as small:
        reply = post_trades(small, table(CDS, CDS, CDS))
    assert "PRICER_MAX_TRADES" in error_at(reply, "/file", 413)


@pytest.mark.parametrize("heading", ["notional (mm)", "Notional in millions", "notional_k"])
def test_a_heading_with_a_scale_is_not_just_told_to_drop_it(api, heading):
    imported = answer(post_trades(api, table(CDS).replace("notional", heading)))
    assert "notional? Move the scale" in imported["warnings"][1]["detail"]
