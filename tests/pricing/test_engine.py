"""The engine as a library: its table, its errors, and identities between its measures."""

import multiprocessing
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pricing
from pricing import CreditDefaultSwap, Position
from pricing.engine.bumps import Change
from pricing.engine.evaluation import Plan
from pricing.engine.measures import MEASURES
from pricing.io.problems import FieldsError
from pricing.market import shifts
from pricing.market.moves import ShiftRates, ShiftSpreads
from pricing.wording import in_request
from tests.pricing.markets import EXPIRY, MATURITY, TODAY, market, option, par

BLACK = pricing.Black(volatility=0.5)
CDS = CreditDefaultSwap(maturity=MATURITY, coupon=0.01)
MARKETS = {"A": market(), "ALPHA": market(par({"5Y": 300}), currency="EUR")}
BOOK = [
    Position(id="cds", curve="A", contract=CDS),
    Position(id="bond", curve="ALPHA", contract=pricing.Bond(maturity=MATURITY, coupon_rate=0.05)),
    Position(id="payer", curve="A", contract=option(pricing.Swaption, coupon=0.01), model=BLACK),
    Position(id="index", curve="A", contract=option(pricing.IndexOption, coupon=0.01), model=BLACK),
]
WIDER = pricing.Scenario(name="wider", spreads=[pricing.SpreadShock(relative=0.2)], volatility=0.1)


def test_the_table_has_a_row_for_each_trade_and_the_measures_that_apply_to_it():
    results = pricing.evaluate(BOOK, MARKETS, measures=pricing.RISK, scenarios=[WIDER])
    table = pd.DataFrame(results.to_dict()).set_index("id")
    assert table.loc["cds", "clean_upfront"] == pricing.price_cds(CDS, MARKETS["A"]).clean_upfront
    assert table["cs01"].notna().all()
    assert list(table["vega"].notna()) == [False, False, True, True]
    assert list(table["jump_to_default"].notna()) == [True, True, True, False]
    assert table.loc["payer", "jump_to_default"] == -table.loc["payer", "present_value"]
    buckets = table.filter(regex=r"^cs01_\d").sum(axis=1)
    assert list(buckets) == pytest.approx(list(table["cs01"]), rel=0.02)
    assert list(table["pnl_wider"] > 0) == [True, False, True, True]


def test_totals_keep_currencies_and_kinds_of_volatility_apart():
    on_price = replace(BOOK[3].contract, method="forward_price")
    book = [*BOOK, Position(curve="A", contract=on_price, model=pricing.Black(volatility=0.03))]
    results = pricing.evaluate(book, MARKETS, measures=pricing.RISK)
    usd, curve = pricing.totals_by_currency(results)["USD"], pricing.totals_by_curve(results)["A"]
    assert usd.figures["vega"] == pytest.approx(results["vega"][2:4].sum())
    assert usd.figures["price_vega"] == results["vega"][4]
    assert usd.figures["cs01"] == pytest.approx(results["cs01"][[0, 2, 3, 4]].sum())
    assert not {"delta", "gamma", "jump_to_default"} & usd.figures.keys()
    for figure in ("delta", "gamma", "jump_to_default", "one_default"):
        assert curve.figures[figure] == pytest.approx(np.nansum(np.delete(results[figure], 1)))


def test_tasks_run_in_other_processes_with_the_same_digits():
    late = Position(curve="A", contract=replace(CDS, maturity="2020-06-20"))
    arguments = {"measures": pricing.RISK, "scenarios": [WIDER]}
    here = pricing.evaluate([*BOOK, late], MARKETS, **arguments)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        there = pricing.evaluate([*BOOK, late], MARKETS, executor=executor, **arguments)
    pd.testing.assert_frame_equal(
        *(pd.DataFrame(each.to_dict()) for each in (here, there)), check_exact=True
    )
    assert there.errors[4].path == ("maturity",)


def test_errors_pickle_with_both_their_wordings():
    with pytest.raises(pricing.NegativeHazardError) as raised:
        market(par({"1Y": 800, "5Y": 100}))
    several = pickle.loads(pickle.dumps(FieldsError("Two things.", [raised.value])))
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (type(copy), copy.path) == (pricing.NegativeHazardError, ("credit", "quotes", 1))
    assert "of 0.01 is" in copy.detail
    assert "of 100 bp is" in in_request(copy.detail)
    assert several.detail == "Two things."


@pytest.mark.parametrize(
    ("position", "path"),
    [
        (Position(curve="A", contract=replace(CDS, side="long")), ("side",)),
        (Position(curve="A", contract=replace(CDS, maturity=pd.NaT)), ("maturity",)),
        (Position(curve="A", contract=replace(CDS, maturity="5 years")), ("maturity",)),
        (Position(curve="A", contract=replace(CDS, maturity=None)), ("maturity",)),
        (Position(curve="A", contract=replace(CDS, coupon=None)), ("coupon",)),
        (Position(curve="A", contract=replace(CDS, notional=float("nan"))), ("notional",)),
        (Position(curve="A", contract="CDS"), ("contract",)),
        (Position(curve="B", contract=CDS), ("curve",)),
        (Position(curve="A", contract=option(pricing.Swaption)), ("model",)),
        (
            Position(
                curve="A",
                contract=option(pricing.Swaption, strike=pricing.UpfrontStrike(0.01)),
                model=BLACK,
            ),
            ("coupon",),
        ),
    ],
)
def test_a_bad_trade_fails_alone_in_the_librarys_own_words(position, path):
    results = pricing.evaluate([position, *BOOK], MARKETS, measures=pricing.RISK, scenarios=[WIDER])
    assert {row: error.path for row, error in results.errors.items()} == {0: path}
    assert "_bp" not in results.errors[0].detail
    sound = pricing.evaluate(BOOK, MARKETS, measures=pricing.RISK, scenarios=[WIDER])
    assert list(results["cs01"][1:]) == list(sound["cs01"])
    assert np.isnan(results.pnl[0, 0])


@pytest.mark.parametrize(
    "spell", [str, np.datetime64, pd.Timestamp, lambda day: datetime.fromisoformat(f"{day}T17:00")]
)
def test_dates_and_choices_may_be_spelt_as_python_users_hold_them(spell):
    curves = {"A": market(valuation_date=spell(TODAY))}
    trades = [
        pricing.Trade("A", pricing.Cds(spell(MATURITY), 0.01, side="Buy")),
        pricing.Trade("A", pricing.Bond(maturity=spell(MATURITY), coupon_rate=0.05, side="BUY")),
        pricing.Trade(
            "A",
            option(pricing.Swaption, expiry=spell(EXPIRY), maturity=spell(MATURITY), coupon=0.01),
            BLACK,
        ),
    ]
    wanted = pricing.evaluate([replace(each, curve="A") for each in BOOK[:3]], MARKETS)
    values = [price.present_value for price in pricing.value_book(trades, curves).prices]
    assert values == list(wanted["present_value"])


@pytest.mark.parametrize(
    ("shock", "path"),
    [
        ({"defaults": ["ALPA"]}, ("scenarios", 0, "defaults", 0)),
        (
            {"spreads": [pricing.SpreadShock(absolute=0.01, curves=["a"])]},
            ("scenarios", 0, "spreads", 0, "curves", 0),
        ),
    ],
)
def test_a_mistyped_label_in_a_scenario_is_refused(shock, path):
    with pytest.raises(pricing.PricingError) as raised:
        pricing.value_book(
            [pricing.Trade("A", CDS)], MARKETS, scenarios=[pricing.Scenario(name="x", **shock)]
        )
    assert raised.value.path == path


def test_one_label_is_not_a_collection_of_letters():
    shock = pricing.SpreadShock(absolute=0.01, curves="ALPHA")
    scenarios = [
        pricing.Scenario(name="fails", defaults="ALPHA"),
        pricing.Scenario(name="wider", spreads=[shock]),
    ]
    pnl = pricing.evaluate(BOOK[:2], MARKETS, scenarios=scenarios).pnl
    assert list(pnl[:, 0]) == [0, 0]
    assert (pnl[:, 1] < 0).all()


def test_moved_data_builds_an_item_once_and_only_when_asked(monkeypatch):
    built, assemble = [], shifts.assemble
    monkeypatch.setattr(shifts, "assemble", lambda **inputs: built.append(1) or assemble(**inputs))
    moved = pricing.MarketData(MARKETS).moved(ShiftRates(0.01)).moved(ShiftSpreads("A", 0.001))
    assert built == []
    assert moved.item(pricing.Market, "A") is moved.item(pricing.Market, "A")
    assert len(built) == 2


def test_a_new_measure_is_one_line(monkeypatch):
    monkeypatch.setitem(MEASURES, "ir100", Change(name="ir100", move=ShiftRates(0.01)))
    shock = pricing.Scenario(name="rates", rates=0.01)
    results = pricing.evaluate(BOOK[1:], MARKETS, measures="ir100", scenarios=[shock])
    assert list(results["ir100"]) == list(results.pnl[0])
    assert pricing.totals_by_currency(results)["EUR"].figures["ir100"] == results["ir100"][0]


def test_the_cost_grows_with_the_work():
    def cost(paths, **more):
        model = pricing.MarketModel(volatility=0.5, paths=paths)
        return Plan.of([replace(BOOK[2], model=model)], MARKETS, **more).cost()

    assert cost(10**8) == pytest.approx(10 * cost(10**7), rel=0.01)
    assert cost(10**7, scenarios=[WIDER] * 9) == pytest.approx(10 * cost(10**7), rel=0.01)


def test_importing_the_library_loads_no_schemas_and_no_slow_part_of_scipy():
    unwanted = {"pydantic", "pricing.io", "app", "scipy.optimize", "scipy.stats"}
    code = f"import sys, pricing; print(sorted({unwanted} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@settings(max_examples=15)
@given(
    spread=st.floats(0.003, 0.25),
    coupon=st.sampled_from([0.01, 0.05]),
    recovery=st.floats(0.1, 0.5),
)
def test_risk_does_not_depend_on_how_a_quote_was_typed(spread, coupon, recovery):
    spreads = spread, 1.1 * spread
    days = ("2029-06-20", MATURITY)
    quoted = [
        pricing.QuotedSpread(maturity=day, spread=each, coupon=coupon)
        for day, each in zip(days, spreads)
    ]

    def as_upfront(quote):
        flat = market(pricing.CdsQuotes(quotes=[quote]), recovery=recovery)
        price = pricing.price_cds(pricing.Cds(quote.maturity, coupon), flat).clean_price
        return pricing.Upfront(maturity=quote.maturity, upfront=1 - price / 100, coupon=coupon)

    book = [replace(each, curve="A") for each in BOOK]
    one, other = (
        pricing.evaluate(
            book,
            {"A": market(pricing.CdsQuotes(quotes=each), recovery=recovery)},
            measures=pricing.RISK,
        )
        for each in (quoted, list(map(as_upfront, quoted)))
    )
    assert one["ir01"].all()
    buckets = [each for each in one.names if each.startswith("cs01_")]
    for figure in (
        "cs01",
        *buckets,
        "ir01",
        "recovery01",
        "theta",
        "vega",
        "jump_to_default",
        "one_default",
    ):
        assert one[figure] == pytest.approx(other[figure], abs=1e-4, nan_ok=True), figure
    assert one["delta"] == pytest.approx(other["delta"], abs=20, nan_ok=True)


@settings(max_examples=40)
@given(
    kind=st.sampled_from([pricing.Swaption, pricing.IndexOption]),
    option_type=st.sampled_from(["payer", "receiver", "straddle"]),
    days=st.sampled_from([1, 2, 5, 30, 365]),
    spread=st.floats(30, 600),
    deviations=st.floats(-1.5, 1.5),
)
def test_a_delta_hedged_option_has_no_first_order_profit(
    kind, option_type, days, spread, deviations
):
    deviation = spread * 0.5 * (days / 365) ** 0.5
    strike = pricing.SpreadStrike(1e-4 * spread * np.exp(deviations * deviation / spread))
    contract = option(kind, option_type, expiry=TODAY + timedelta(days), strike=strike, coupon=0.01)

    def values(shift):
        on = market(par({MATURITY: spread + shift}))
        return pricing.price_option(contract, on, BLACK).premium, pricing.price_cds(
            CDS, on
        ).clean_upfront

    delta = pricing.option_greeks(contract, market(par({MATURITY: spread})), BLACK).delta
    option_move, hedge_move = np.subtract(values(deviation / 100), values(-deviation / 100))
    # A one-sided 1 bp bump leaves up to 40% of the hedge's move.
    assert abs(option_move - delta / CDS.notional * hedge_move) < 1e-4 * abs(hedge_move)


def test_a_fixed_recovery_scales_protection_and_leaves_the_premium_leg():
    on = MARKETS["A"]
    book = [Position(curve="A", contract=replace(CDS, fixed_recovery=each)) for each in (None, 0.1)]
    results = pricing.evaluate(book, {"A": on}, measures="jump_to_default")
    usual, fixed = results["par_spread"]
    assert fixed == pytest.approx(usual * 0.9 / 0.6)
    assert results["jump_to_default"][1] == pytest.approx(9e6 - results["clean_upfront"][1])


def test_a_forward_cds_is_a_payer_less_a_receiver_and_is_void_on_default():
    forward = Position(curve="A", contract=replace(CDS, forward_start=EXPIRY))
    row = pricing.evaluate([forward], MARKETS, measures="jump_to_default").row(0)
    payer, receiver = (
        pricing.price_option(
            option(pricing.Swaption, each, strike=pricing.SpreadStrike(0.01)), MARKETS["A"], BLACK
        ).premium
        for each in ("payer", "receiver")
    )
    assert row["forward_value"] == row["present_value"] == pytest.approx(payer - receiver)
    assert row["jump_to_default"] == -row["forward_value"]
    assert row["step_in_date"] == EXPIRY + timedelta(1)
