"""`GET /price`. Each figure must be what the trade's own route answers for the same terms."""

import pytest

from tests.service import in_process

MARKET = {"valuation_date": "2026-12-18", "flat_rate": "0.037", "quoted_spread_bp": "150"}
CDS = MARKET | {"tenor": "5Y", "coupon_bp": "100"}
CURVE = {
    "valuation_date": "2026-12-18",
    "discount": {"flat_rate": 0.037},
    "credit": {"quotes": [{"tenor": "5Y", "quoted_spread_bp": 150, "coupon_bp": 100}]},
}
REQUEST = {"curve": CURVE, "tenor": "5Y", "coupon_bp": 100}


def get(api, query, **changes):
    query = {name: text for name, text in (query | changes).items() if text is not None}
    return api.client.get("/price", params=query)


def figure(api, query, **changes):
    reply = get(api, query, **changes)
    assert (reply.status_code, reply.headers["content-type"][:10]) == (200, "text/plain"), (
        reply.text
    )
    return reply.text


def test_one_figure_or_the_whole_answer(api):
    answer = api.ok("/cds/price", REQUEST)
    assert get(api, CDS).json() == answer
    assert float(figure(api, CDS, field="clean_upfront")) == answer["clean_upfront"]
    assert figure(api, CDS, field="Maturity") == "2031-12-20"
    cs01 = api.ok("/cds/price", REQUEST | {"risk": True})["risk"]["cs01"]
    assert {float(figure(api, CDS, field=name)) for name in ("cs01", "risk.cs01")} == {cs01}


@pytest.mark.parametrize(
    "changes",
    [
        {"valuation_date": "46374", "tenor": None, "maturity": "48202"},
        {"valuation_date": "18.12.2026", "flat_rate": "0,037", "quoted_spread_bp": "150,000"},
        {"flat_rate": "3.7%", "quoted_spread_bp": "150.000", "recovery": "40%"},
        {"kind": "CDS", "notional": "10m", "side": "B", "recovery": "", "maturity": ""},
        {"coupon_bp": None, "Coupon": "1", "coupon_unit": "percent"},
    ],
)
def test_values_are_read_as_a_worksheet_writes_them(api, changes):
    assert get(api, CDS, **changes).json() == api.ok("/cds/price", REQUEST)


@pytest.mark.parametrize("level", [{"upfront_pct": "2.5"}, {"price": "97.5"}])
def test_the_quote_is_for_the_trades_own_contract(api, level):
    query = CDS | {"quoted_spread_bp": None, "tenor": "7Y", "coupon_bp": "500"} | level
    assert float(figure(api, query, field="clean_upfront")) == pytest.approx(250_000, abs=1e-4)


def test_an_option_and_a_bond_on_a_curve_id(api):
    curve = api.ok("/curves/bootstrap", CURVE)["curve_id"]
    terms = {"curve": curve, "maturity": "2031-12-20", "option_type": "payer"}
    terms["expiry"] = "2027-06-16"
    nested = {"strike": {"spread_bp": 160}, "model": {"name": "black", "volatility": 0.5}}
    answer = api.ok("/swaption/price", terms | nested | {"greeks": True})
    query = terms | {"kind": "swaption", "strike_bp": "160", "vol": "50%"}
    assert float(figure(api, query, field="premium")) == answer["premium"]
    assert float(figure(api, query, field="vega")) == answer["greeks"]["vega"]

    bond = {"maturity": "2031-12-20", "coupon_rate": 0.05}
    price = api.ok("/bond/price", bond | {"curve": curve})["clean_price"]
    on_quote = figure(api, MARKET | bond, kind="bond", field="clean_price")
    assert float(on_quote) == pytest.approx(price, abs=1e-8)
    assert "curve is in USD" in get(api, bond, kind="bond", curve=curve, currency="eur").text


def test_the_example_on_the_api_page_runs(api):
    parameters = api.client.get("/openapi.json").json()["paths"]["/price"]["get"]["parameters"]
    query = {each["name"]: each["schema"].get("example") for each in parameters}
    assert float(figure(api, query)) == api.ok("/cds/price", REQUEST)["clean_upfront"]


def test_a_cell_can_ask_for_warnings_and_errors(api):
    assert figure(api, CDS, field="check") == "OK"
    mistyped = CDS | {"quoted_spread_bp": "0.015"}
    assert figure(api, mistyped, field="check").startswith("Warning: A spread of 0.015")
    assert get(api, mistyped, field="accrued").headers["x-warnings"] == "suspicious_unit"
    assert "write 0.037" in figure(api, CDS, flat_rate="3.7", field="check")


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        ({"notionl": "5m"}, "/notionl", "Did you mean notional?"),
        ({"notional": ""}, "/notional", "Give the trade's notional"),
        ({"notional": "5m", "nominal": "6m"}, "/nominal", "repeats"),
        ({"flat_rate": None}, "/flat_rate", "curve_id"),
        ({"flat_rate": "3.7"}, "/flat_rate", "write 0.037"),
        ({"recovery": "#N/A"}, "/recovery", "not a value"),
        ({"price": "97"}, "/price", "exactly one"),
        ({"coupon_bp": None}, "/coupon_bp", "coupon_bp"),
        ({"quoted_spread_bp": None, "upfront_pct": "90"}, "/upfront_pct", "upfront"),
        ({"quoted_spread_bp": "1,250"}, "/decimal_mark", "quoted_spread_bp: '1,250' could be"),
        ({"valuation_date": "01/02/2026"}, "/date_order", "1 February"),
        ({"tenor": None, "maturity": "2020-06-20"}, "/maturity", "must be after"),
        ({"curve": "v1-unknown"}, "/valuation_date", "not both"),
        ({"field": "upfront_clean"}, "/field", "not a figure"),
        ({"field": "cs01_buckets"}, "/field", "not a figure"),
    ],
)
def test_errors_point_at_a_parameter(api, changes, pointer, words):
    problem = get(api, CDS, **changes).json()
    assert (problem["status"], problem["errors"][0]["pointer"]) == (422, pointer), problem
    assert words in problem["detail"]


def test_a_key_is_never_taken_from_the_url():
    with in_process(api_keys=["secret"]) as locked:
        assert get(locked, CDS, api_key="secret").status_code == 401
        locked.client.headers["X-API-Key"] = "secret"
        assert get(locked, CDS).status_code == 200
        refused = get(locked, CDS, api_key="secret")
        assert (refused.status_code, "secret" in refused.text) == (422, False)


@pytest.mark.parametrize(("name", "tenor"), [("HY45", "5Y"), ("CDX HY CDSI S45 3Y Corp", "3Y")])
def test_an_index_needs_only_its_name_and_its_price(api, name, tenor):
    query = MARKET | {"quoted_spread_bp": None, "index": name, "price": "106.5"}
    curve = CURVE | {"index": "HY45", "credit": {"quotes": [{"tenor": tenor, "price": 106.5}]}}
    assert get(api, query).json() == api.ok("/cds/price", {"curve": curve, "tenor": tenor})
    curve_id = api.ok("/curves/bootstrap", curve | {"index": name})["curve_id"]
    assert float(figure(api, {"curve": curve_id}, field="clean_price")) == pytest.approx(106.5)
    assert get(api, query, index="NOPE").json()["errors"][0]["pointer"] == "/index"


def test_an_index_after_defaults_takes_its_factor(api):
    query = MARKET | {"quoted_spread_bp": None, "index": "HY45V2", "price": "106"}
    assert "factor" in figure(api, query, field="check")
    upfront = float(figure(api, query, factor="0.99", field="clean_upfront"))
    assert upfront == pytest.approx(-0.06 * 0.99 * 1e7)


def test_an_options_tenor_is_quoted_at_the_maturity_that_it_delivers(api):
    terms = {"kind": "swaption", "option_type": "payer", "expiry": "2027-06-16", "vol": "0.5"}
    query = CDS | terms | {"quoted_spread_bp": None, "price": "98", "strike_bp": "160"}
    by_tenor = get(api, query).json()
    assert by_tenor["maturity"] == "2032-06-20"
    assert by_tenor == get(api, query, tenor=None, maturity="2032-06-20").json()


@pytest.mark.parametrize("term", [{"tenor": "1Y"}, {"tenor": None, "maturity": "2026-06-20"}])
def test_a_trade_that_has_matured_is_worth_nothing(api, term):
    answer = get(api, CDS, trade_date="2024-06-03", **term).json()
    assert (answer["status"], answer["present_value"]) == ("matured", 0)
