import json

import pytest

from tests.app.requests import BLACK, CDS, CURVE, OPTION, moved

PRICE, SWAPTION, INDEX = "/cds/price", "/swaption/price", "/index-swaption/price"
TERMS = {PRICE: CDS, SWAPTION: OPTION, INDEX: OPTION}
SABR = {"name": "sabr", "alpha": 0.5, "beta": 1, "rho": 0.3, "nu": 0.5}


def quoted(*quotes):
    return {"curve": CURVE | {"credit": {"quotes": list(quotes)}}}


@pytest.mark.parametrize(
    ("route", "change", "pointer", "says"),
    [
        (PRICE, {"curve": moved(recovry=0.25)}, "/curve/recovry", "Did you mean recovery?"),
        (PRICE, {"curve": moved(recovery=40)}, "/curve/recovery", "write 0.4"),
        (PRICE, {"curve": moved(recovery=True)}, "/curve/recovery", "must be a number"),
        (
            PRICE,
            {"curve": moved(discount={"flat_rate": 4.3})},
            "/curve/discount/flat_rate",
            "write 0.043",
        ),
        (
            PRICE,
            {"curve": moved(discount={"flat_rate": -0.5})},
            "/curve/discount/flat_rate",
            "write -0.005",
        ),
        (
            PRICE,
            {"curve": moved(discount={"flatrate": 0.04})},
            "/curve/discount",
            "Did you mean flat_rate?",
        ),
        (PRICE, {"curve": moved(valuation_date=46085)}, "/curve/valuation_date", "like 2026-12-18"),
        (
            PRICE,
            {"curve": moved(valuation_date="04/03/2026")},
            "/curve/valuation_date",
            "like 2026-12-18",
        ),
        (
            PRICE,
            {"curve": moved(currency="SEK")},
            "/curve/discount/conventions",
            "Give spot_lag_days",
        ),
        (PRICE, {"curve": 7}, "/curve", "a whole curve or a curve_id"),
        (
            PRICE,
            quoted({"tenor": "5Y", "spread_bp": 100}),
            "/curve/credit/quotes/0/spread_bp",
            "par_spread_bp or quoted_spread_bp",
        ),
        (
            PRICE,
            quoted({"tenor": "5Y", "price": 98}),
            "/curve/credit/quotes/0/coupon_bp",
            "needs coupon_bp",
        ),
        (
            PRICE,
            quoted({"tenor": "5 years", "par_spread_bp": 9}),
            "/curve/credit/quotes/0/tenor",
            "like 6M or 5Y",
        ),
        (PRICE, {"maturity": "2031-06-20"}, "/maturity", "only one of tenor and maturity"),
        (PRICE, {"tenor": None}, "", "Give tenor or maturity"),
        (PRICE, {"notional": -5}, "/notional", "above 0"),
        (PRICE, {"side": "long"}, "/side", "'buy' or 'sell'"),
        (PRICE, {"accrual_start": "2040-01-01"}, "/accrual_start", "before the maturity"),
        (SWAPTION, {"model": BLACK | {"volatility": 50}}, "/model/volatility", "write 0.5"),
        (SWAPTION, {"model": {"name": "blak"}}, "/model/name", "Did you mean black?"),
        (SWAPTION, {"model": SABR | {"vu": 1}}, "/model/vu", "alpha, beta, rho, nu"),
        (SWAPTION, {"strike": {"price": 99}, "coupon_bp": None}, "/coupon_bp", "give coupon_bp"),
        (SWAPTION, {"strike": {"price": 99, "spread_bp": 9}}, "/strike", "exactly one of"),
        (SWAPTION, {"expiry": "2025-01-01"}, "/expiry", "expired"),
        (
            SWAPTION,
            {"model": {"name": "market_model", "volatility": 0.5}, "legs": "standard"},
            "/legs",
            "postponed",
        ),
        (
            SWAPTION,
            {"exercise": {"style": "bermudan", "dates": ["2030-01-01"]}},
            "/exercise/dates",
            "after expiry",
        ),
        (INDEX, {"model": SABR}, "/model", "adjusted_forward"),
        (INDEX, {"method": "copula"}, "/correlation", "needs a correlation"),
        (INDEX, {"method": "copula", "correlation": 30}, "/correlation", "write 0.3"),
        (
            INDEX,
            {"index": {"factor": 0.99, "factor_at_trade": 0.98}},
            "/index/factor_at_trade",
            "only lower",
        ),
        (INDEX, {"tenor": "5Y", "maturity": None}, "/tenor", "give that date as maturity"),
        (INDEX, {"forward_price": 1.02}, "/forward_price", "per 100"),
        (
            INDEX,
            {"constituents": [{"curve": moved(currency="EUR")}]},
            "/constituents/0",
            "must agree",
        ),
    ],
)
def test_an_error_names_the_field_and_the_cure(api, route, change, pointer, says):
    problem = api.refused(route, {"curve": CURVE, **TERMS[route], **change})
    assert problem["errors"][0]["pointer"] == pointer
    assert says in problem["detail"]


def test_several_errors_are_reported_together(api):
    problem = api.refused(PRICE, {"curve": moved(recovery=40), "tenor": "5Y", "side": "long"})
    assert [error["pointer"] for error in problem["errors"]] == ["/curve/recovery", "/side"]


def test_several_bad_items_of_a_list_are_each_pointed_at(api):
    quotes = [{"tenor": f"{year}Y", "par_spread_bp": 100} for year in range(1, 7)]
    for index in (1, 2, 5):
        quotes[index]["par_spread_bp"] = -index
    problem = api.refused(PRICE, CDS | quoted(*quotes))
    assert [(error["pointer"], error["detail"][:19]) for error in problem["errors"]] == [
        (f"/curve/credit/quotes/{index}/par_spread_bp", f"par_spread_bp is -{index}")
        for index in (1, 2, 5)
    ]


@pytest.mark.parametrize("number", ["NaN", "Infinity", "1e999", "1" + "0" * 400])
def test_numbers_that_are_not_finite_are_refused_by_name(api, number):
    body = json.dumps({"curve": CURVE, **CDS, "notional": "?"}).replace('"?"', number)
    reply = api.client.post(PRICE, content=body)
    assert (reply.status_code, reply.json()["errors"][0]["pointer"]) == (422, "/notional")


@pytest.mark.parametrize(
    "body", [b"", b"{", b"\xff\xfe", b'{"tenor": "1Y", "tenor": "5Y"}', b'"\\ud800"']
)
def test_a_body_that_cannot_be_read_is_malformed(api, body):
    assert api.client.post(PRICE, content=body).json()["code"] == "malformed_json"


def test_unknown_routes_methods_and_parameters_get_problem_documents(api):
    api.refused("/cds/prices", {}, "not_found")
    assert api.client.get(PRICE).json()["code"] == "method_not_allowed"
    assert "dates?" in api.refused("/curves/bootstrap?date=2027-01-01", CURVE)["detail"]


@pytest.mark.parametrize(
    ("route", "change"),
    [
        (PRICE, quoted({"tenor": "5Y", "par_spread_bp": 0.01})),
        (PRICE, {"coupon_bp": 1}),
        (PRICE, {"curve": moved(discount={"flat_rate": 0.5})}),
        (SWAPTION, {"model": BLACK | {"volatility": 3.5}}),
        (SWAPTION, {"strike": {"spread_bp": 0.014}}),
        (INDEX, {"strike": {"price": 0.99}}),
        (INDEX, {"method": "forward_price"}),
        (SWAPTION, {"model": SABR | {"beta": 0.5}}),
    ],
)
def test_a_value_that_is_probably_in_another_unit_is_priced_with_a_warning(api, route, change):
    answer = api.ok(route, {"curve": CURVE, **TERMS[route], **change})
    assert [warning["code"] for warning in answer["warnings"]].count("suspicious_unit") == 1


@pytest.mark.parametrize(
    ("loss_pct", "warns"), [(0, True), (0.0048, True), (0.48, False), (4.8, True)]
)
def test_a_realised_loss_that_does_not_fit_the_factors_is_warned_of(api, loss_pct, warns):
    index = {"factor": 0.992, "factor_at_trade": 1, "realised_loss_pct": loss_pct}
    answer = api.ok(INDEX, {"curve": CURVE, **OPTION, "index": index})
    assert [warning["code"] for warning in answer["warnings"]] == [
        "loss_and_factors_disagree"
    ] * warns
