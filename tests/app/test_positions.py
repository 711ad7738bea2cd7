"""Positions through time over HTTP, from files and from data frames, against one another."""

import io
import json

import pandas as pd
import pytest

import pricing
from app.cli import main
from pricing.io import InputWarning, explain_table, price_table, read_quotes, read_trades

ROUTE = "/portfolio/explain"
FRIDAY, MONDAY = "2026-12-18", "2026-12-21"
CDS = {"tenor": "5Y", "coupon_bp": 100, "trade_date": "2024-06-03", "traded_upfront_pct": 1.2}
TRADE = CDS | {"id": "T1", "kind": "cds", "curve": "A"}
OPTION = {
    "option_type": "payer",
    "expiry": FRIDAY,
    "maturity": "2031-12-20",
    "coupon_bp": 100,
    "strike": {"spread_bp": 80},
    "trade_date": "2026-10-01",
    "traded_premium_bp": 50,
}
HEADINGS = "Trade ID,Name,Buy/Sell,Notional,Tenor,Coupon (bp),Trade Date"
BLOTTER = f"{HEADINGS},Traded Upfront (%)\nT1,A,Buy,10m,5Y,100,3 Jun 2024,1.2\n"
QUOTES = {FRIDAY: 110, MONDAY: 118}


def curve(day, **more):
    quotes = [{"tenor": "5Y", "par_spread_bp": QUOTES[day]}]
    return {
        "valuation_date": day,
        "discount": {"flat_rate": 0.04},
        "credit": {"quotes": quotes},
    } | more


def quote_file(*days):
    return "Date,Name,Currency,Recovery,5Y par spread (bp)\n" + "".join(
        f"{day},A,USD,40%,{QUOTES[day]}\n" for day in days
    )


REQUEST = {
    "trades": [TRADE],
    "before": {"curves": {"A": curve(FRIDAY)}},
    "after": {"curves": {"A": curve(MONDAY)}},
}


def post(api, route, body, **options):
    response = api.client.post(route, json=body, **options)
    assert response.status_code == 200, response.text
    return response if options else response.json()


def codes(answer):
    return [each["code"] for each in answer["warnings"]]


@pytest.fixture
def profit(api):
    """The change in the profit since trade, which the trade's own route answers."""
    first, last = (post(api, "/cds/price", CDS | {"curve": curve(day)}) for day in QUOTES)
    return pytest.approx(last["since_trade"]["pnl"] - first["since_trade"]["pnl"])


def test_a_trade_its_curve_its_currency_and_the_csv_agree(api, profit):
    answer = post(api, ROUTE, REQUEST)
    result = answer["results"][0]["result"]
    assert (
        result["pnl"] == answer["totals"]["USD"]["pnl"] == answer["by_curve"]["A"]["pnl"] == profit
    )
    assert (result["status"], result["warnings"], answer["warnings"]) == ("live", [], [])
    text = post(api, ROUTE, REQUEST, headers={"Accept": "text/csv"}).content
    row = pd.read_csv(io.BytesIO(text)).iloc[0]
    assert [row[name] for name in pricing.PNL_PARTS] == pytest.approx(
        [result[name] for name in pricing.PNL_PARTS]
    )


def test_each_failure_says_which_market_and_points_there(api):
    before = {"A": curve(FRIDAY), "B": curve(FRIDAY), "D": curve(FRIDAY, recovery=40)}
    after = {"A": curve(MONDAY), "C": curve(MONDAY), "D": curve(MONDAY)}
    trades = [TRADE | {"id": label, "curve": label} for label in "ABCDE"]
    answer = post(
        api, ROUTE, {"trades": trades, "before": {"curves": before}, "after": {"curves": after}}
    )
    errors = [each["error"] for each in answer["results"][1:]]
    assert [each["errors"][0]["pointer"] for each in errors] == [
        "/after/curves",
        "/before/curves",
        "/before/curves/D/recovery",
        "/trades/4/curve",
    ]
    assert '"before"' in errors[2]["detail"]
    assert (answer["failed"], answer["totals"]["USD"]["left_out"]) == (4, 3)
    assert (len(answer["market_errors"]), codes(answer)) == (1, ["trades_left_out"])


@pytest.mark.parametrize("route", ["/swaption/price", "/index-swaption/price"])
def test_an_exercise_value_is_answered_and_then_carried(api, route):
    option = OPTION | {"model": {"name": "black", "volatility": 0.5}, "greeks": True}
    value = post(api, route, option | {"curve": curve(FRIDAY)})["exercise_value"]
    later = post(api, route, option | {"curve": curve(MONDAY)})
    assert (later["status"], later["since_trade"]["pnl"]) == ("expired", None)
    assert (later["greeks"]["delta"], codes(later)) == (0, ["exercise_value_missing"])
    later = post(api, route, option | {"curve": curve(MONDAY), "exercise_value": value})
    assert (later["since_trade"]["pnl"], codes(later)) == (pytest.approx(value - 50_000), [])


def test_a_book_of_old_trades_needs_no_surface_and_sums_their_profit(api):
    expired = OPTION | {"id": "O", "kind": "index_swaption", "curve": "A"}
    trades = [TRADE, TRADE | {"id": "M", "tenor": "1Y"}, expired]
    answer = post(
        api, "/portfolio/price", {"curves": {"A": curve(MONDAY)}, "trades": trades, "risk": True}
    )
    results = [each["result"] for each in answer["results"]]
    assert [each["status"] for each in results] == ["live", "matured", "expired"]
    total = answer["totals"]["USD"]
    assert total["since_trade_pnl"] == pytest.approx(
        sum(each["since_trade"]["pnl"] for each in results[:2])
    )
    assert total["figures_left_out"] == {"since_trade_pnl": 1}


def test_two_traded_levels_are_refused(api):
    response = api.client.post(
        "/cds/price", json=CDS | {"traded_price": 99, "curve": curve(FRIDAY)}
    )
    assert (response.status_code, "only one of" in response.text) == (422, True)


@pytest.mark.parametrize(
    "arguments",
    [
        "--before friday.csv --after monday.csv",
        "--quotes both.csv",
        f"--quotes both.csv --from {FRIDAY} --to {MONDAY}",
        f"--before undated.csv --from {FRIDAY} --after monday.csv",
    ],
)
def test_the_command(arguments, profit, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    files = {
        "friday": quote_file(FRIDAY),
        "monday": quote_file(MONDAY),
        "both": quote_file(*QUOTES),
        "trades": BLOTTER,
    }
    files["undated"] = quote_file(FRIDAY).replace("Date,", "").replace(f"{FRIDAY},", "")
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text)
    command = ["explain", "trades.csv", "--flat-rate", "0.04", "-o", "out.json", *arguments.split()]
    assert main(command) == 0, capsys.readouterr().err
    assert json.loads((tmp_path / "out.json").read_text())["totals"]["USD"]["pnl"] == profit
    assert main([*command, "--to", "2026-12-19"]) == 2
    assert "no quotes for 2026-12-19" in capsys.readouterr().err


def test_data_frames(profit):
    before, after = (
        read_quotes(quote_file(day).encode(), discount=pricing.FlatRate(0.04), currency="USD")
        for day in QUOTES
    )
    table = pd.DataFrame(
        [TRADE | {"side": "buy", "notional": 1e7, "desk": "flow"}], index=["first"]
    )
    table["trade_date"] = pd.to_datetime(table["trade_date"])
    row = explain_table(table, before=before, after=dict(after)).loc["first"]
    assert (row["pnl"], row["desk"]) == (profit, "flow")
    first, last = (price_table(table, day)["since_trade_pnl"].item() for day in (before, after))
    assert last - first == profit


class TestTradeFiles:
    def read(self, cells, more="", **options):
        text = f"{HEADINGS}{more}\nT1,A,Buy,10m,{cells}\n"
        return read_trades(text.encode(), **options).to_dict()

    def test_an_order_that_changes_no_amount_is_not_asked_for(self):
        """1 February and 2 January 2026 have the same five-year contract."""
        with pytest.warns(InputWarning, match="left unread.*Set date_order"):
            trades = self.read("5Y,100,01/02/2026")
        assert (trades["maturity"], "trade_date" in trades) == (["2030-12-20"], False)

    @pytest.mark.parametrize(
        ("cells", "more"), [("5Y,100,01/06/2026", ""), ("5Y,100,01/02/2026,99", ",Traded Price")]
    )
    def test_an_order_that_does_is(self, cells, more):
        with pytest.raises(pricing.PricingError, match="Set date_order"):
            self.read(cells, more)
        assert self.read(cells, more, date_order="month_first")["trade_date"][0][:7] == "2026-01"

    def test_a_tenor_is_never_left_to_count_from_today(self):
        with pytest.warns(InputWarning, match="did not load"):
            assert self.read("5Y,100,last spring") == {}

    def test_the_most_exact_level_is_taken(self):
        trades = self.read("5Y,100,2026-02-01,80,99", ",Traded Spread,Traded Price")
        assert (trades["traded_price"], "traded_spread_bp" in trades) == ([99], False)

    def test_a_level_with_no_unit_is_left_unread(self):
        with pytest.warns(InputWarning, match="has no unit"):
            assert self.read("5Y,100,2026-02-01,80", ",Traded Spread")["tenor"] == ["5Y"]


def test_curves_that_differ_only_in_an_auction_date_are_not_one_curve(api):
    def loss(**auction):
        default = {"date": "2026-12-01", "recovery": 0.2} | auction
        curve = {
            "valuation_date": "2026-12-18",
            "index": {"name": "CDX.NA.HY.47", "defaults": [default]},
            "discount": {"flat_rate": 0.037},
            "credit": {"quotes": [{"tenor": "5Y", "price": 106}]},
        }
        trade = {"curve": curve, "notional": 1e8, "trade_date": "2026-12-10", "traded_price": 106}
        return api.ok("/cds/price", trade)["since_trade"]["defaults"]

    # One name of 100 loses 80%.
    assert [loss(), loss(auction_date="2026-12-17")] == pytest.approx([0, 800_000])


@pytest.mark.parametrize(
    ("route", "terms", "is_suspicious"),
    [
        ("swaption", {"traded_premium_bp": 0.5}, True),
        ("swaption", {"traded_premium_bp": 2.5, "strike": {"spread_bp": 60}}, True),
        ("swaption", {"traded_premium_bp": 0.5, "expiry": "2026-12-16", "exercise_value": 0}, True),
        ("swaption", {"traded_premium_bp": 1.5, "strike": {"spread_bp": 200}}, False),
        ("swaption", {"traded_premium_bp": 0}, False),
        ("swaption", {"traded_premium_bp": 50}, False),
        ("cds", {"traded_spread_bp": 1.1}, True),
        ("cds", {"traded_price": 0.99}, True),
        ("cds", {"traded_price": 99}, False),
        ("bond", {"traded_price": 0.99}, True),
    ],
)
def test_a_traded_level_in_another_unit_is_warned_of(api, route, terms, is_suspicious):
    usual = {
        "swaption": {"option_type": "payer", "expiry": "Mar27", "strike": {"spread_bp": 110}}
        | {"coupon_bp": 100, "model": {"volatility": 0.5}},
        "cds": {"coupon_bp": 100},
        "bond": {"coupon_rate": 0.05},
    }
    trade = {"curve": curve(FRIDAY), "maturity": "2031-12-20", "trade_date": "2026-12-01"}
    warnings = api.ok(f"/{route}/price", trade | usual[route] | terms)["warnings"]
    assert ("suspicious_unit" in [each["code"] for each in warnings]) == is_suspicious
