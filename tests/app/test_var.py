"""Value at risk over HTTP and on the command line, against `/portfolio/price` and each other."""

import io
import json

import pandas as pd
import pytest

import pricing
from app.cli import main
from pricing.io import read_history
from tests.service import in_process

ROUTE = "/portfolio/var"
DATES = [f"2026-12-{day}" for day in range(14, 19)]
LEVELS = {"1Y": [44.0, 41.0, 47.0, 46.0, 45.0], "5Y": [109.0, 106.0, 114.0, 112.0, 110.0]}
RATES = {"2Y": [0.036, 0.0365, 0.0371, 0.0366, 0.037]}
CDS = {"id": "T1", "kind": "cds", "curve": "A", "tenor": "3Y", "coupon_bp": 100}
BOOK = {
    "curves": {
        "A": {
            "valuation_date": DATES[-1],
            "discount": {"quotes": [{"instrument": "ois", "tenor": "2Y", "rate": 0.037}]},
            "credit": {"quotes": [{"tenor": t, "par_spread_bp": s[-1]} for t, s in LEVELS.items()]},
        }
    },
    "trades": [CDS],
}
HISTORY = {"dates": DATES, "spreads_bp": {"A": LEVELS}, "rates": {"USD": RATES}}
REQUEST = BOOK | {"history": HISTORY, "confidence": 0.5}
TIDY = pd.DataFrame(
    {"date": day, "name": name, "tenor": tenor, heading: level}
    for name, heading, by_tenor in (("A", "spread_bp", LEVELS), ("USD", "rate", RATES))
    for tenor, levels in by_tenor.items()
    for day, level in zip(pd.to_datetime(DATES), levels)
).sample(frac=1, random_state=1)
QUOTES = "Date,Name,1Y (bp),5Y (bp)\n" + "".join(
    f"{day},A,{short},{long}\n" for day, short, long in zip(DATES, *LEVELS.values())
)


@pytest.fixture(scope="module")
def expected(api):
    return api.ok(ROUTE, REQUEST)


def test_each_profit_is_that_of_a_scenario(api, expected):
    scenarios = [
        {
            "name": DATES[day],
            "spreads": [{"relative": {t: s[day] / s[day - 1] - 1 for t, s in LEVELS.items()}}],
            "rates_bp": {t: 1e4 * (r[day] - r[day - 1]) for t, r in RATES.items()},
        }
        for day in range(1, 5)
    ]
    priced = api.ok("/portfolio/price", BOOK | {"scenarios": scenarios})["scenarios"]
    profits, totals = [each["pnl"][0] for each in priced], expected["totals"]["USD"]
    assert totals["pnl"] == pytest.approx(profits, abs=1e-6)
    assert totals["var"] == pytest.approx(-sorted(profits)[1])
    assert totals["worst_dates"][0] == {
        "start_date": DATES[0],
        "date": DATES[1],
        "pnl": totals["pnl"][0],
    }
    assert (expected["dates"], expected["warnings"]) == (DATES[1:], [])


def test_a_history_as_parquet_and_an_answer_as_a_table(api, expected):
    files = {"request": json.dumps(BOOK | {"confidence": 0.5}), "history": TIDY.to_parquet()}
    assert api.client.post(ROUTE, files=files).json() == expected
    reply = api.client.post(
        ROUTE, files=files, headers={"Accept": "application/vnd.apache.parquet"}
    )
    assert (
        pd.read_parquet(io.BytesIO(reply.content))["pnl"].tolist()
        == expected["totals"]["USD"]["pnl"]
    )
    files["history"] = pd.concat([TIDY, TIDY.assign(spread_bp=1.0)]).to_parquet()
    assert "two values" in api.client.post(ROUTE, files=files).json()["detail"]


@pytest.mark.parametrize(
    ("levels", "codes"),
    [([107, 106, 106.4, 106.2, 106], ["suspicious_unit"]), ([330, 353, 344, 348, 353], [])],
)
def test_a_history_of_high_yield_prices_given_as_spreads_warns(api, levels, codes):
    curve = {
        "valuation_date": DATES[-1],
        "index": "CDX.NA.HY.47",
        "discount": {"flat_rate": 0.037},
        "credit": {"quotes": [{"tenor": "5Y", "price": 106}]},
    }
    request = {
        "curves": {"A": curve},
        "trades": [{"id": 1, "kind": "cds", "curve": "A"}],
        "history": {"dates": DATES, "spreads_bp": {"A": {"5Y": levels}}},
        "confidence": 0.5,
    }
    assert [warning["code"] for warning in api.ok(ROUTE, request)["warnings"]] == codes


def test_what_is_left_out_is_named(api):
    history = HISTORY | {"spreads_bp": {"A": {"5Y": [1.09, None, 1.14, 1.12, 1.1]}}}
    curves = BOOK["curves"] | {"B": BOOK["curves"]["A"]}
    trades = [CDS, CDS | {"id": "T2", "curve": "B", "coupon_bp": 1}, CDS | {"id": 3, "side": "x"}]
    answer = api.ok(ROUTE, {"curves": curves, "trades": trades, "history": history})
    assert (answer["gaps"]["spreads_bp"], answer["without_history"]["spreads_bp"]) == (
        {"A": 1},
        ["B"],
    )
    assert answer["errors"][0]["error"]["errors"][0]["pointer"] == "/trades/2/side"
    assert [warning["code"] for warning in answer["warnings"]] == [
        *("trades_left_out", "no_history", "history_gaps", "short_history"),
        *("suspicious_unit", "suspicious_unit"),
    ]


@pytest.mark.parametrize(
    ("change", "pointer", "words"),
    [
        ({"dates": DATES[::-1]}, "/history/dates/1", "oldest first"),
        ({"spreads_bp": {"A": {"5Y": [1, 2]}}}, "/history/spreads_bp/A/5Y", "2 levels for 5"),
        (
            {"spreads_bp": {"A": {"5Y": [9, 9, 0, 9, 9]}}},
            "/history/spreads_bp/A/5Y/2",
            "write null",
        ),
        ({"spreads_bp": {"A": {"5": [9] * 5}}}, "/history/spreads_bp/A/5", "not a tenor"),
        ({"spreads_bp": {"A": [9] * 5}}, "/history/spreads_bp/A", "an object"),
        ({"rates": {"USD": {"5Y": [3.7] * 5}}}, "/history/rates/USD/5Y/0", "0.037"),
        ({"rates": {"USD": RATES, "usd": RATES}}, "/history/rates", "twice"),
        ({"spreads": {}}, "/history/spreads", "spreads_bp"),
    ],
)
def test_a_bad_history(api, change, pointer, words):
    (error, *_) = api.refused(ROUTE, REQUEST | {"history": HISTORY | change})["errors"]
    assert (error["pointer"], words in error["detail"]) == (pointer, True), error


@pytest.mark.parametrize(
    ("scenario", "pointer"),
    [
        ({"spreads": [{"absolute_bp": {"5": 1}}]}, "/scenarios/0/spreads/0/absolute_bp/5"),
        ({"spreads": [{"relative": {"5Y": 20}}]}, "/scenarios/0/spreads/0/relative/5Y"),
        ({"rates_bp": {"1Y": 1, "12M": 2}}, "/scenarios/0/rates_bp/12M"),
        (
            {"rates": [{"absolute_bp": 1, "currencies": ["EUR"]}]},
            "/scenarios/0/rates/0/currencies/0",
        ),
        (
            {"volatility": [{"relative": 0.1, "curves": ["Z"]}]},
            "/scenarios/0/volatility/0/curves/0",
        ),
        ({"volatility": [{}]}, "/scenarios/0/volatility/0"),
    ],
)
def test_a_bad_shock(api, scenario, pointer):
    problem = api.refused("/portfolio/price", BOOK | {"scenarios": [{"name": "a"} | scenario]})
    assert problem["errors"][0]["pointer"] == pointer


def test_the_limit_on_scenarios():
    with in_process(max_scenarios=3) as api:
        assert "PRICER_MAX_SCENARIOS" in api.refused(ROUTE, REQUEST, "too_large")["detail"]
        assert api.ok(ROUTE, REQUEST | {"horizon": 2})["scenarios"] == 3


class TestCommandLine:
    @pytest.fixture
    def var(self, tmp_path, monkeypatch):
        monkeypatch.chdir(tmp_path)
        (tmp_path / "quotes.csv").write_text(QUOTES)
        (tmp_path / "trades.csv").write_text("id,curve,tenor,coupon_bp\nT1,a,3Y,100\n")
        rows = (f"{day},USD,ois,2Y,{rate}\n" for day, rate in zip(DATES, RATES["2Y"]))
        (tmp_path / "rates.csv").write_text("date,currency,instrument,tenor,rate\n" + "".join(rows))
        (tmp_path / "history.json").write_text(json.dumps(HISTORY))
        TIDY.to_parquet(tmp_path / "history.parquet")

        def var(*more, status=0):
            files = "trades.csv --quotes quotes.csv --rates rates.csv -o var.json --confidence 0.5"
            assert main(["var", *files.split(), *more]) == status
            return None if status else json.loads((tmp_path / "var.json").read_text())

        return var

    @pytest.mark.parametrize("history", [None, "history.json", "history.parquet", "quotes.csv"])
    def test_it_answers_as_the_route_does(self, var, expected, history):
        assert var(*["--history", history] if history else [])["totals"] == expected["totals"]

    def test_as_of_ends_the_history(self, var, capsys):
        assert var("--as-of", DATES[2])["dates"] == DATES[1:3]
        var("--as-of", "2026-01-01", status=2)
        assert "no quotes for 2026-01-01" in capsys.readouterr().err

    def test_a_history_of_its_own_holds_no_later_moves(self, var, capsys):
        assert var("--as-of", DATES[2], "--history", "history.parquet")["dates"] == DATES[1:3]
        var("--as-of", DATES[2], "--history", "history.json", status=2)
        assert f"End it on {DATES[2]}" in capsys.readouterr().err

    @pytest.mark.parametrize("more", [(), ("--history", "quotes.csv")])
    def test_a_warning_about_the_rates_is_shown_once(self, var, capsys, tmp_path, more):
        rates = tmp_path / "rates.csv"
        pd.read_csv(rates).drop(columns="instrument").to_csv(rates, index=False)
        assert "read as OIS" in str(var(*more)["warnings"])
        assert capsys.readouterr().err.count("read as OIS") == 1

    def test_a_confidence_in_percent(self, var, capsys):
        var("--confidence", "99", status=2)
        assert "write 0.99" in capsys.readouterr().err


def test_prices_in_a_history_become_quoted_spreads(api):
    rows = []
    for day, spread in zip(DATES, LEVELS["5Y"]):
        quote = {"tenor": "5Y", "quoted_spread_bp": spread, "coupon_bp": 500}
        curve = {
            "valuation_date": day,
            "discount": {"flat_rate": 0.03},
            "credit": {"quotes": [quote]},
        }
        price = api.ok("/cds/price", {"curve": curve, "tenor": "5Y", "coupon_bp": 500})[
            "clean_price"
        ]
        rows.append(f"{day},A,5Y,500,{price}\n")
    file = ("date,name,tenor,coupon (bp),price\n" + "".join(rows)).encode()
    history = read_history(file, discount=pricing.FlatRate(0.03), currency="USD")
    assert [1e4 * each for each in history.spreads["A"]["5Y"]] == pytest.approx(LEVELS["5Y"])
    assert read_history(TIDY, as_of=DATES[1]).rates["USD"]["2Y"].tolist() == RATES["2Y"][:2]


@pytest.mark.parametrize(
    "maturities",
    [["2031-06-20"] * 4, ["2031-06-20"] * 2 + ["2031-12-20"] * 2],
    ids=["one contract", "each day's 5Y"],
)
def test_a_history_by_maturity_keeps_its_move_on_a_roll_day(maturities):
    rows = zip((17, 18, 21, 22), maturities, (100, 100, 150, 150))
    file = "date,name,maturity,spread_bp\n" + "".join(
        f"2026-09-{day},A,{maturity},{spread}\n" for day, maturity, spread in rows
    )
    (levels,) = read_history(file.encode()).spreads["A"].values()
    assert levels == [0.01, 0.01, 0.015, 0.015]


def test_a_version_of_an_index_has_the_history_of_the_earlier_ones():
    rows = [(14, 1, 300), (15, 1, 310), (16, 2, 280), (16, 1, 320), (17, 2, 290), (18, 3, 270)]
    file = "date,name,tenor,spread_bp,version,factor\n" + "".join(
        f"2026-12-{day},CDX.NA.HY.46,5Y,{spread},{version},{1.01 - version / 100:.2f}\n"
        for day, version, spread in rows
    )
    spreads = read_history(file.encode()).spreads
    (latest,) = (own["5Y"] for own in spreads.values() if own["5Y"][-1])
    assert latest == [0.03, 0.031, 0.028, 0.029, 0.027]


def test_a_term_structure_by_maturity_that_never_moves_has_no_move_on_a_roll_day():
    days = {"2026-03-19": (2025, 12), "2026-03-20": (2026, 6), "2026-09-21": (2026, 12)}
    file = "date,name,maturity,spread_bp\n" + "".join(
        f"{day},A,{year + years}-{month:02}-20,{10 * years}\n"
        for day, (year, month) in days.items()
        for years in (3, 4, 5)
    )
    expected = {f"{years}Y": [years / 1e3] * 3 for years in (3, 4, 5)}
    assert read_history(file.encode()).spreads["A"] == expected


def test_an_older_series_by_maturity_has_the_series_own_tenors():
    file = "date,name,maturity,spread_bp\n" + "".join(
        f"{day},CDX.NA.IG.45,{maturity},50\n"
        for day in DATES
        for maturity in ("2028-12-20", "2030-12-20")
    )
    (by_tenor,) = read_history(file.encode()).spreads.values()
    assert set(by_tenor) == {"3Y", "5Y"}


def test_a_gap_is_filled_neither_from_another_version_nor_from_another_tenor():
    days = ["2026-09-17", "2026-09-18", "2026-09-21", "2026-09-22"]
    quotes = {
        ("CDX.NA.HY.46.V1", "5Y"): [400] * 4,
        ("CDX.NA.HY.46.V2", "5Y"): [330, 330, None, 330],
        ("A", "6M"): [50, None, 50, 50],
        ("A", "1Y"): [80, 80, None, 80],
    }
    file = "date,name,tenor,spread_bp\n" + "".join(
        f"{day},{name},{tenor},{level}\n"
        for (name, tenor), levels in quotes.items()
        for day, level in zip(days, levels)
        if level
    )
    spreads = read_history(file.encode()).spreads
    for (name, tenor), levels in quotes.items():
        assert spreads[name][tenor] == [level and level / 1e4 for level in levels]
