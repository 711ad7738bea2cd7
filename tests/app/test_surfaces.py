"""Surfaces through the routes, the command line and the notebook's functions."""

import csv
import io
from pathlib import Path

import pytest

import pricing
from app.cli import main
from pricing.io import price_table, read_surfaces, read_trades
from tests.pricing.surfaces import runs

CURVE = {
    "valuation_date": "2021-11-29",
    "recovery": 0.3,
    "discount": {"flat_rate": 0.011},
    "credit": {"quotes": [{"maturity": "2026-12-20", "coupon_bp": 500, "price": 108.125}]},
}
TERMS = {"maturity": "2026-12-20", "coupon_bp": 500}
PAYER = TERMS | {"option_type": "payer", "expiry": "Dec21", "strike": {"price": 107}}
QUOTES = [
    {"strike": {"price": price}, "payer_bp": list(payer), "receiver_bp": list(receiver)}
    for price, (payer, receiver) in runs.DEALERS_RUN.items()
]
RUN = {"expiries": [{"expiry": "2021-12-15", "quotes": QUOTES}]}
RUN_AS_CSV = "Expiry,Strike price,Payer (cents),Receiver (cents)\n" + "".join(
    f"Dec21,{price},{payer[0]}/{payer[1]},{receiver[0]}/{receiver[1]}\n"
    for price, (payer, receiver) in runs.DEALERS_RUN.items()
)
MID = (26.2 + 41.2) / 2
GRID = TERMS | {
    "curve": CURVE,
    "expiries": ["Dec21", "2022-01-19"],
    "strikes": [{"price": 109.2}, {"spread_bp": 350}, {"upfront_pct": -3}],
}


def smile(*volatilities, **terms):
    quotes = [
        {"strike": {"price": price}, "volatility": volatility}
        for price, volatility in enumerate(volatilities, start=105)
    ]
    return {"expiries": [{"expiry": "2022-02-16", "quotes": quotes}], **terms}


def on(surface):
    return {"name": "surface", "surface": surface}


def price(api, surface, **changes):
    return api.ok("/index-swaption/price", PAYER | {"curve": CURVE, "model": on(surface)} | changes)


def error(api, route, body):
    (found,) = api.client.post(route, json=body).json()["errors"]
    return found["pointer"], found["detail"]


def test_an_option_is_priced_at_the_dealers_mid_and_forward(api):
    answer = price(api, RUN, greeks=True)
    assert answer["premium_bp"] == pytest.approx(MID)
    assert answer["forward_price"] == pytest.approx(runs.DEALERS_FORWARD, abs=0.005)
    assert answer["volatility"] == pytest.approx(0.53, abs=0.03)  # as the dealer prints it
    assert answer["greeks"]["delta_pct"] == pytest.approx(32, abs=2)
    (bucket,) = answer["greeks"]["vega_buckets"]
    assert (bucket["expiry"], bucket["vega"]) == ("2021-12-15", answer["greeks"]["vega"])
    assert answer["warnings"] == []


def test_bid_and_ask_volatilities_price_back_to_the_side_out_of_the_money(api):
    (fit,) = api.ok("/volatility/surface", TERMS | {"curve": CURVE, "surface": RUN})["expiries"]
    for quote, found in zip(QUOTES, fit["quotes"], strict=True):
        side = "payer" if quote["strike"]["price"] < fit["forward_price"] else "receiver"
        terms = {"strike": quote["strike"], "forward_price": fit["forward_price"]}
        for premium, name in zip(quote[f"{side}_bp"], ("bid_volatility", "ask_volatility")):
            if premium == 0:
                assert found[name] is None
                continue
            model = {"name": "black", "volatility": found[name]}
            answer = price(api, RUN, **terms, option_type=side, model=model)
            assert answer["premium_bp"] == pytest.approx(premium)


def test_a_quoted_volatility_has_no_bid_or_ask(api):
    answer = api.ok("/volatility/surface", TERMS | {"curve": CURVE, "surface": smile(0.5)})
    (found,) = answer["expiries"][0]["quotes"]
    assert (found["bid_volatility"], found["ask_volatility"]) == (None, None)


def test_the_answered_surface_prices_alike_and_follows_the_market(api):
    fit = api.ok("/volatility/surface", TERMS | {"curve": CURVE, "surface": RUN})
    assert (fit["arbitrage"], fit["warnings"]) == ([], [])
    assert price(api, fit["surface"])["premium_bp"] == pytest.approx(MID)
    lower = CURVE | {"credit": {"quotes": [TERMS | {"price": 107}]}}
    on_the_curve = price(api, smile(0.5), curve=lower)["forward_price"]
    gap = price(api, fit["surface"], curve=lower)["forward_price"] - on_the_curve
    assert 100 * gap == pytest.approx(fit["expiries"][0]["forward_gap_bp"])


def test_a_repaired_surface_has_no_arbitrage_when_it_is_sent_again(api):
    request = TERMS | {"curve": CURVE, "surface": smile(0.52, 0.75, 0.4, 0.36)}
    found = api.ok("/volatility/surface", request)
    assert ("butterfly", {"price": 106}) in [(e["kind"], e["strike"]) for e in found["arbitrage"]]
    assert [each["code"] for each in found["warnings"]] == ["surface_arbitrage"]
    repaired = api.ok("/volatility/surface", request | {"repair": True})
    assert (repaired["arbitrage"], repaired["arbitrage_before_repair"]) == ([], found["arbitrage"])
    again = api.ok("/volatility/surface", request | {"surface": repaired["surface"]})
    assert (again["arbitrage"], again["warnings"]) == ([], [])


def test_a_single_name_takes_a_surface(api):
    request = PAYER | {"curve": CURVE, "model": on(RUN)}
    assert api.ok("/swaption/price", request)["premium_bp"] == pytest.approx(MID)
    shown = {"curve": CURVE, "surface": RUN, "kind": "swaption", "tenor": "5Y", "coupon_bp": 500}
    assert api.ok("/volatility/surface", shown)["expiries"][0]["forward_from"] == "parity"


@pytest.mark.parametrize(
    "more",
    [
        {"model": on(RUN)},
        {"model": on(RUN | {"sticky": "moneyness"})},
        {"model": on(smile(0.08, 0.07, volatility_of="price"))},
        {
            "model": {"name": "sabr", "alpha": 0.5, "beta": 1, "rho": 0.5, "nu": 1},
            "method": "adjusted_forward",
            "index": {"names": 99, "factor": 0.99, "factor_at_trade": 1, "realised_loss_pct": 0.7},
        },
    ],
)
def test_each_figure_of_a_grid_is_that_of_the_options_own_route(api, more):
    grid = api.ok("/index-swaption/grid", GRID | more)
    for row in grid["expiries"]:
        assert [cell["strike"] for cell in row["strikes"]] == GRID["strikes"]
        for cell in row["strikes"]:
            for side in ("payer", "receiver"):
                terms = {"option_type": side, "expiry": row["expiry"], "strike": cell["strike"]}
                request = TERMS | terms | more | {"curve": CURVE, "greeks": True}
                own = api.ok("/index-swaption/price", request)
                assert cell[f"{side}_bp"] == pytest.approx(own["premium_bp"], abs=1e-9)
                assert cell[f"{side}_delta_pct"] == pytest.approx(
                    own["greeks"]["delta_pct"], abs=1e-4
                )
                assert cell["volatility"] == pytest.approx(own["black_equivalent_volatility"])
        for name in ("forward_price", "at_the_money_spread_bp"):
            assert row[name] == own[name]


@pytest.mark.parametrize(
    ("route", "body", "count"),
    [
        ("/index-swaption/grid", GRID | {"model": on(RUN), "strikes": [{"price": 107}]}, 2),
        ("/volatility/surface", TERMS | {"curve": CURVE, "surface": RUN}, len(QUOTES)),
    ],
)
def test_a_run_is_answered_as_csv_too(api, route, body, count):
    text = api.client.post(route, json=body, headers={"accept": "text/csv"}).content
    rows = list(csv.DictReader(io.StringIO(text.decode("utf-8-sig"))))
    row = next(row for row in rows if float(row["strike_price"]) == 107)
    assert (len(rows), row["expiry"]) == (count, "2021-12-15")
    assert float(row["payer_bp"]) == pytest.approx(MID)


def one_quote(**quote):
    return on({"expiries": [{"expiry": "Dec21", "quotes": [{"strike": {"price": 107}} | quote]}]})


@pytest.mark.parametrize(
    ("change", "pointer", "words"),
    [
        (
            {"model": one_quote(volatility=46)},
            "/model/surface/expiries/0/quotes/0/volatility",
            "0.46",
        ),
        ({"model": one_quote()}, "/model/surface/expiries/0/quotes/0", "either"),
        ({"model": one_quote(payer_bp=[1])}, "/model/surface/expiries/0/quotes/0/payer_bp", "bid"),
        ({"model": one_quote(payer_bp=[41, 26])}, "/model/surface/expiries", "crossed"),
        (
            {"model": on({"expiries": RUN["expiries"] * 2})},
            "/model/surface/expiries/1/expiry",
            "twice",
        ),
        ({"model": on("HY")}, "/model/surface", "in a book"),
        (
            {"model": on(smile(0.07, volatility_of="price")), "method": "pedersen"},
            "/method",
            "Leave",
        ),
        ({"expiry": "Dec21"}, "/expiry", "as expiries"),
        ({"expiries": ["Dec21", "Jan21"]}, "/expiries/1", "expired"),
        ({"expiries": ["Jan21", "Dec21"]}, "/expiries/0", "expired"),
        ({"model": {"volatility": 0.3, "surface": "HY"}}, "/model/surface", "model of its own"),
        ({"forward_price": 107.9}, "/expiries", "One forward"),
    ],
)
def test_an_error_points_at_its_field(api, change, pointer, words):
    found, detail = error(api, "/index-swaption/grid", GRID | {"model": on(RUN)} | change)
    assert found == pointer
    assert words in detail


def test_volatilities_of_the_other_kind_are_warned_of(api):
    for surface in (smile(0.07, 0.06), smile(0.52, 0.46, volatility_of="price")):
        answer = api.ok("/volatility/surface", TERMS | {"curve": CURVE, "surface": surface})
        assert "set volatility_of" in answer["warnings"][0]["detail"]


def test_a_book_shares_surfaces_and_a_bad_one_fails_only_its_trades(api):
    trade = PAYER | {"id": 1, "kind": "index_swaption", "curve": "HY"}
    models = [on("of price"), {"surface": "bad"}, on("missing")]
    book = {
        "curves": {"HY": CURVE, "bare": CURVE},
        "surfaces": {"HY": RUN, "of price": smile(0.07, volatility_of="price"), "bad": smile(-1)},
        "trades": [trade, *(trade | {"model": each} for each in models), trade | {"curve": "bare"}],
        "risk": True,
        "scenarios": [{"name": "vol", "volatility": 0.01}],
    }
    answer = api.ok("/portfolio/price", book)
    first, second, *failed = answer["results"]
    assert first["result"] == price(api, RUN, greeks=True)
    assert [each["error"]["errors"][0]["pointer"] for each in failed] == [
        "/surfaces/bad/expiries/0/quotes/0/volatility",
        "/trades/3/model/surface",
        "/trades/4/model",
    ]
    assert list(answer["surface_errors"]) == ["bad"]
    vegas = [each["result"]["greeks"]["vega"] for each in (first, second)]
    assert answer["scenarios"][0]["pnl"][:2] == pytest.approx(vegas)
    buckets = answer["risk_by_curve"]["HY"]["vega_buckets"]
    assert {each["volatility_of"]: each["vega"] for each in buckets} == dict(
        zip(("spread", "price"), vegas)
    )


def test_an_imported_surface_prices_as_the_run_does(api):
    imported = api.client.post("/volatility/import", files={"file": RUN_AS_CSV.encode()}).json()
    assert (imported["errors"], imported["read_as"]["layout"]) == ([], "row_per_strike")
    assert price(api, imported["surfaces"]["surface"]) == price(api, RUN)


TRADES = (
    "id,kind,curve,side,notional,option_type,expiry,maturity,coupon_bp,strike_price\n"
    "1,index_swaption,HY,buy,1000000,payer,Dec21,2026-12-20,500,107\n"
)


def test_the_command_takes_a_surface_beside_its_quotes(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("trades.csv").write_text(TRADES)
    Path("run.csv").write_text(RUN_AS_CSV.replace(" (cents)", ""))
    Path("quotes.csv").write_text(
        "date,name,maturity,coupon_bp,price,recovery\n2021-11-29,HY,2026-12-20,500,108.125,0.3\n"
    )
    command = "price trades.csv --quotes quotes.csv --flat-rate 0.011 --surfaces run.csv -o out.csv"
    assert main(command.split()) == 2
    assert "Set --premium-unit" in capsys.readouterr().err
    assert main([*command.split(), "--premium-unit", "cents"]) == 0
    (row,) = csv.DictReader(Path("out.csv").read_text("utf-8-sig").splitlines())
    assert float(row["premium_bp"]) == pytest.approx(MID)


def test_a_notebook_reads_surfaces_and_prices_a_table_on_them():
    surfaces = read_surfaces(RUN_AS_CSV.encode(), name="HY")
    assert isinstance(surfaces["HY"], pricing.Surface)
    table = price_table(read_trades(TRADES.encode()), {"HY": runs.market()}, surfaces=surfaces)
    assert table["premium_bp"][0] == pytest.approx(MID)


@pytest.mark.parametrize("later", [[], ["2022-02-16"]])
def test_a_grid_on_a_surface_may_start_with_an_expiry_of_today(api, later):
    terms = {"expiries": [CURVE["valuation_date"], *later], "strikes": [{"price": 115}]}
    grid = api.ok("/index-swaption/grid", GRID | terms | {"model": on(smile(0.36))})
    today, *others = (row["strikes"][0] for row in grid["expiries"])
    own = price(api, smile(0.36), expiry=CURVE["valuation_date"], strike={"price": 115})
    assert (today["payer_bp"], today["volatility"]) == (pytest.approx(own["premium_bp"]), None)
    assert [cell["volatility"] for cell in others] == pytest.approx([0.36] * len(later))


@pytest.mark.parametrize(
    ("strikes", "is_warned"),
    [
        ([{"price": 104}, {"price": 105}, {"price": 106}], False),
        ([{"spread_bp": 104}, {"spread_bp": 105}, {"spread_bp": 106}], True),
        ([{"price": 50}, {"price": 60}, {"price": 70}], True),
    ],
)
def test_a_surface_whose_strikes_are_all_far_from_the_money_is_warned_of(api, strikes, is_warned):
    quotes = [{"strike": strike, "volatility": 0.45} for strike in strikes]
    answer = price(api, {"expiries": [{"expiry": "Dec21", "quotes": quotes}]})
    assert [each["code"] for each in answer["warnings"]] == ["suspicious_unit"] * is_warned
