import csv
import io
import json

import pytest

from pricing.market import shifts
from pricing.products.cds import pricer
from tests.app.requests import BLACK, BOND, CDS, CURVE, OPTION, moved

ROUTE = "/portfolio/price"
ROUTES = {
    "cds": "/cds/price",
    "swaption": "/swaption/price",
    "index_swaption": "/index-swaption/price",
    "bond": "/bond/price",
}
CIR = {"cir": {"kappa": 0.5, "theta": 0.02, "sigma": 0.08, "initial_intensity": 0.015}}
CURVES = {
    "A": CURVE,
    "B": moved(times=3, currency="EUR", recovery=0.25),
    "C": moved(currency="JPY", valuation_date="2026-03-20", credit=CIR),
}
TERMS = [
    ("cds", CDS),
    ("cds", CDS | {"coupon_bp": 500, "side": "sell", "notional": 3e6, "cashflows": True}),
    (
        "cds",
        {
            "maturity": "2029-02-28",
            "coupon_bp": 75,
            "accrual_start": "2025-11-03",
            "legs": "postponed",
        },
    ),
    ("swaption", OPTION | {"knock_out": False}),
    ("swaption", OPTION | {"side": "sell", "option_type": "receiver"}),
    ("index_swaption", OPTION | {"method": "copula", "correlation": 0.3}),
    ("bond", BOND),
]
TRADES = [
    {"id": f"{label}{i}", "kind": kind, "curve": label, **terms}
    for i, (kind, terms) in enumerate(TERMS)
    for label in CURVES
]


def alone(api, trade, curves=CURVES, **more):
    terms = {field: value for field, value in trade.items() if field not in ("id", "kind")}
    return api.ok(ROUTES[trade["kind"]], terms | {"curve": curves[trade["curve"]]} | more)


@pytest.mark.parametrize("risk", [False, True])
def test_each_result_equals_the_single_routes(api, risk):
    book = api.ok(ROUTE, {"curves": CURVES, "trades": TRADES, "risk": risk})
    singles = [
        alone(api, trade, **{"greeks" if "model" in trade else "risk": risk}) for trade in TRADES
    ]
    assert book["results"] == [
        {"id": trade["id"], "result": single} for trade, single in zip(TRADES, singles)
    ]
    for currency, own in zip(("USD", "EUR", "JPY"), (singles[0::3], singles[1::3], singles[2::3])):
        assert book["totals"][currency]["present_value"] == pytest.approx(
            sum(each["present_value"] for each in own)
        )


def test_cs01_by_curve_and_tenor_is_the_change_in_the_trades_on_it(api):
    trades = [trade for trade in TRADES if trade["curve"] == "A"]
    risk = api.ok(ROUTE, {"curves": CURVES, "trades": trades, "risk": True})["risk_by_curve"]["A"]

    def value(curve):
        answers = [alone(api, trade, {"A": curve}) for trade in trades]
        return sum(answer.get("clean_upfront", answer["present_value"]) for answer in answers)

    quotes = CURVE["credit"]["quotes"]
    for i, bucket in enumerate(risk["cs01_buckets"]):
        bumped = [*quotes[:i], moved(spreads_bp=1)["credit"]["quotes"][i], *quotes[i + 1 :]]
        assert bucket["tenor"] == quotes[i]["tenor"]
        assert bucket["cs01"] == pytest.approx(
            value(moved(credit={"quotes": bumped})) - value(CURVE)
        )
    assert risk["cs01"] == pytest.approx(value(moved(spreads_bp=1)) - value(CURVE))


def test_schedules_and_bumped_curves_are_built_once(api, monkeypatch):
    built = {"schedules": 0, "curves": 0}

    def counted(module, name, what):
        original = getattr(module, name)

        def counting(*arguments, **keywords):
            built[what] += 1
            return original(*arguments, **keywords)

        monkeypatch.setattr(module, name, counting)

    counted(pricer, "lay_out", "schedules")
    counted(shifts, "assemble", "curves")
    curves = {"A": CURVE, "B": moved(times=2)}
    trades = [
        {"id": i, "kind": "cds", "curve": "AB"[i % 2], **CDS, "notional": i + 1} for i in range(50)
    ]
    api.ok(ROUTE, {"curves": curves, "trades": trades, "risk": True})
    assert built == {"schedules": 2, "curves": 2 * 3}  # the buckets' curves are one stack


def test_a_bad_trade_or_curve_fails_alone(api):
    arbitrage = moved(
        credit={
            "quotes": [{"tenor": "1Y", "par_spread_bp": 900}, {"tenor": "5Y", "par_spread_bp": 9}]
        }
    )
    curves = {"A": CURVE, "a/b": arbitrage, "typo": moved(recovry=0.3), "gone": "v1-0"}
    good = {"id": "good", "kind": "cds", "curve": "A", **CDS}
    bad = [
        (good | {"curve": "a/b"}, "negative_hazard", "/curves/a~1b/credit/quotes/1"),
        (good | {"curve": "typo"}, "invalid_request", "/curves/typo/recovry"),
        (good | {"curve": "gone"}, "curve_not_found", "/curves/gone"),
        (good | {"curve": "Z"}, "invalid_request", "/trades/3/curve"),
        (good | {"kind": "swap"}, "invalid_request", "/trades/4/kind"),
        (good | {"tenor": None, "maturity": "2020-06-20"}, "invalid_request", "/trades/5/maturity"),
        (good | {"tenor": "900Y"}, "too_large", "/trades/6/tenor"),
        (TRADES[9] | {"expiry": "2020-01-01"}, "invalid_request", "/trades/7/expiry"),
        (None, "invalid_request", "/trades/8"),
    ]
    book = api.ok(
        ROUTE, {"curves": curves, "trades": [*(trade for trade, *_ in bad), good], "risk": True}
    )
    errors = [result["error"] for result in book["results"][:-1]]
    assert [(error["code"], error["errors"][0]["pointer"]) for error in errors] == [
        each[1:] for each in bad
    ]
    assert book["failed"] == len(bad)
    totals = book["totals"]["USD"]
    assert (totals["present_value"], totals["trades"], totals["left_out"]) == (
        alone(api, good)["present_value"],
        1,
        6,
    )


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_trade_that_overflows_does_not_fail_the_others_on_its_curve(api):
    rates = {"mean_reversion": 0, "long_run_rate": 0.03, "volatility": 0.3, "initial_rate": 0.03}
    curves = {"A": moved(discount={"vasicek": rates}, credit={"flat_hazard_rate": 0.02})}
    trades = [TRADES[0] | {"tenor": tenor} for tenor in ("1Y", "90Y")]
    short, long = api.ok(ROUTE, {"curves": curves, "trades": trades})["results"]
    assert short["result"] == alone(api, trades[0], curves)
    assert "too extreme" in long["error"]["detail"]


def test_scenarios_agree_with_repricing_on_shocked_inputs(api):
    curves = {label: CURVES[label] for label in "AB"}
    trades = [trade for trade in TRADES if trade["curve"] in curves]
    scenario = {
        "name": "all at once",
        "spreads": [{"relative": 0.5}, {"absolute_bp": 20, "curves": ["B"]}],
        "rates_bp": -50,
        "volatility": 0.1,
        "recovery": -0.05,
    }
    shocked = {
        "A": moved(times=1.5, rates=-0.005, recovery=0.35),
        "B": moved(curves["B"], times=1.5, spreads_bp=20, rates=-0.005, recovery=0.2),
    }
    wanted = [
        alone(
            api,
            trade | ({"model": BLACK | {"volatility": 0.6}} if "model" in trade else {}),
            shocked,
        )["present_value"]
        - alone(api, trade)["present_value"]
        for trade in trades
    ]
    shock, nothing = api.ok(
        ROUTE, {"curves": curves, "trades": trades, "scenarios": [scenario, {"name": "none"}]}
    )["scenarios"]
    assert shock["pnl"] == pytest.approx(wanted, abs=1e-5)
    assert shock["totals"]["EUR"] == {
        "pnl": pytest.approx(sum(wanted[1::2])),
        "trades": 7,
        "left_out": 0,
    }
    assert set(nothing["pnl"]) == {0}


def test_a_default_pays_each_kind_of_trade_as_its_contract_says(api):
    names = [{"curve": "A"}, {"curve": "I", "weight": 3}]
    trades = [TRADES[i] for i in (0, 9, 12, 15, 18)] + [
        TRADES[15] | {"id": "pool", "curve": "I", "constituents": names}
    ]
    request = {
        "curves": CURVES | {"I": CURVE},
        "trades": trades,
        "scenarios": [{"name": "A fails", "defaults": ["A"], "recovery": -0.1}],
    }
    book = api.ok(ROUTE, request)
    cds, payer, receiver, _, bond, pool = (each["result"] for each in book["results"])
    survivor = {
        "curve": moved(recovery=0.3),
        "constituents": [{"curve": moved(recovery=0.3)}],
        "index": {"factor": 0.75, "factor_at_trade": 1, "realised_loss_pct": 17.5},
    }
    (scenario,) = book["scenarios"]
    assert scenario["pnl"] == pytest.approx(
        [
            7e6 - cds["clean_upfront"],
            payer["discount_factor"] * (7e6 - 1e5 * payer["strike_upfront_pct"]) - payer["premium"],
            receiver["premium"],
            None,
            3e6 - bond["present_value"],
            alone(api, TRADES[15], **survivor)["premium"] - pool["premium"],
        ]
    )
    assert scenario["failures"][0]["positions"] == [3]
    assert scenario["totals"]["USD"]["left_out"] == 1


def test_a_scenario_that_breaks_one_curve_keeps_the_rest(api):
    scenarios = [{"name": "rally", "spreads": [{"absolute_bp": -60}]}]
    book = api.ok(ROUTE, {"curves": CURVES, "trades": TRADES[:2], "scenarios": scenarios})
    (scenario,) = book["scenarios"]
    assert (book["failed"], scenario["pnl"][0]) == (0, None)
    assert scenario["pnl"][1] < 0
    assert "below zero" in scenario["failures"][0]["error"]["detail"]


def profits(api, curves, trades, *scenarios):
    named = [scenario | {"name": str(i)} for i, scenario in enumerate(scenarios)]
    return api.ok(ROUTE, {"curves": curves, "trades": trades, "scenarios": named})["scenarios"]


@pytest.mark.parametrize("other", [{"recovery": -0.2}, {"rates_bp": 100}])
def test_a_tiny_spread_shock_hardly_changes_a_scenario_on_an_upfront_curve(api, other):
    curves = {"A": moved(credit={"quotes": [{"tenor": "5Y", "coupon_bp": 500, "price": 70}]})}
    without, with_it = profits(
        api, curves, TRADES[:1], other, other | {"spreads": [{"absolute_bp": 1e-4}]}
    )
    assert with_it["pnl"] == pytest.approx(without["pnl"], abs=1)


def test_a_constituent_defaults_with_its_curves_label(api):
    trade = TRADES[15] | {
        "curve": "I",
        "constituents": [{"curve": "A", "name": "Alpha"}, {"curve": "I"}],
    }
    by_label, by_name = profits(
        api, {"A": CURVE, "I": CURVE}, [trade], {"defaults": ["A"]}, {"defaults": ["Alpha"]}
    )
    assert by_label["pnl"] == by_name["pnl"] > [1e6]


def test_a_scenario_says_when_it_floors_a_hazard_rate(api):
    points = [{"date": "2027-03-20", "value": 0.85}, {"date": "2031-03-20", "value": 0.8}]
    curves = {"A": moved(credit={"survival_probabilities": points})}
    (scenario,) = profits(api, curves, TRADES[:1], {"spreads": [{"absolute_bp": -150}]})
    assert {warning["code"] for warning in scenario["warnings"]} == {"hazard_floored"}


def test_a_mistyped_label_in_a_scenario_is_refused(api):
    problem = api.refused(
        ROUTE, {"curves": CURVES, "trades": [], "scenarios": [{"name": "x", "defaults": ["Z"]}]}
    )
    assert problem["errors"][0]["pointer"] == "/scenarios/0/defaults/0"


def test_the_spreadsheet_has_the_same_figures_and_keeps_text_as_text(api):
    ids = ["=1+1", "+x", "-2", "@a", 'Société, "G"\nline']
    trades = [trade | {"id": text} for trade, text in zip(TRADES[3::3], ids)] + [
        {"id": "bad", "kind": "=cmd"}
    ]
    request = {
        "curves": CURVES,
        "trades": trades,
        "risk": True,
        "scenarios": [{"name": "=up", "rates_bp": 10}],
    }
    reply = api.client.post(ROUTE, json=request, headers={"Accept": "text/csv"})
    assert reply.content.startswith(b"\xef\xbb\xbf")
    rows = list(csv.DictReader(io.StringIO(reply.content.decode("utf-8-sig"), newline="")))
    book = api.ok(ROUTE, request)
    assert [row["id"] for row in rows] == ["'=1+1", "'+x", "'-2", "'@a", ids[4], "bad"]
    assert (rows[-1]["kind"], rows[-1]["error_code"]) == ("'=cmd", "invalid_request")
    assert float(rows[0]["present_value"]) == book["results"][0]["result"]["present_value"]
    assert (
        float(rows[0]["cs01_5Y"]) == book["results"][0]["result"]["risk"]["cs01_buckets"][1]["cs01"]
    )
    assert [float(row["pnl_=up"]) for row in rows[:-1]] == book["scenarios"][0]["pnl"][:-1]


@pytest.mark.parametrize(
    ("sound", "bad"),
    [
        ({"coupon_bp": 1}, {"coupon_bp": True}),
        ({"risk": False}, {"risk": 0}),
        ({"fixed_recovery": None}, {"fixed_recovery": float("nan")}),
        ({"notional": 1}, {"notional": True}),
        ({"notional": 1}, {"notional": 10**400}),
        ({"id": 1}, {"id": -1}),
    ],
)
def test_a_trade_that_only_looks_like_its_neighbours_is_checked_itself(api, sound, bad):
    trades = [
        {"id": "x", "kind": "cds", "curve": "A", **CDS} | each for each in (sound, bad, sound)
    ]
    body = json.dumps({"curves": {"A": CURVE}, "trades": trades})
    results = api.client.post(ROUTE, content=body).json()["results"]
    assert ["error" in each for each in results] == [False, True, False]
