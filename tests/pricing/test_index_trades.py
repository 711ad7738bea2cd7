"""Index trades and options on a curve with an index, against identities."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pricing
from pricing import CreditDefaultSwap, Index, IndexDefault, Position

TODAY, EXPIRY, MATURITY = date(2026, 12, 18), date(2027, 3, 17), date(2031, 12, 20)
NOTIONAL, COUPON, RATE = 1e8, 0.01, 0.03
BLACK = pricing.Black(volatility=0.5)
METHODS = {
    "pedersen": ({}, BLACK),
    "adjusted_forward": ({}, BLACK),
    "copula": ({"correlation": 0.3}, BLACK),
    "forward_price": ({}, pricing.Black(volatility=0.02)),
}


def quoted(spread, maturity=MATURITY):
    quote = pricing.QuotedSpread(maturity=maturity, spread=spread, coupon=COUPON)
    return pricing.CdsQuotes(quotes=[quote])


def name(credit, recovery=0.4, rate=RATE):
    return pricing.build_market(
        valuation_date=TODAY, discount=pricing.FlatRate(rate), credit=credit, recovery=recovery
    )


def index_market(index, credit, rate=RATE, **more):
    return pricing.build_index_market(
        index=index, valuation_date=TODAY, discount=pricing.FlatRate(rate), credit=credit, **more
    )


def upfront(market, maturity=MATURITY):
    if market.default is not None:
        return 1 - market.default.recovery
    return pricing.price_cds(pricing.Cds(maturity, COUPON, 1.0), market).clean_upfront


def with_no_basis(names, weights=None, maturities=(MATURITY,), rate=RATE):
    """An index whose upfronts are its names' weighted mean."""
    weights = np.array(weights or [1.0] * len(names))
    quotes = [
        pricing.Upfront(
            maturity=day,
            upfront=float(
                weights @ [upfront(each, day) for each in names.values()] / weights.sum()
            ),
            coupon=COUPON,
        )
        for day in maturities
    ]
    members = [
        pricing.Constituent(market=market, weight=weight, names=label)
        for (label, market), weight in zip(names.items(), weights)
    ]
    return index_market(Index(constituents=members), pricing.CdsQuotes(quotes=quotes), rate)


def option(option_type="payer", **more):
    terms = {"expiry": EXPIRY, "maturity": MATURITY, "strike": pricing.SpreadStrike(0.009)}
    return pricing.IndexOption(option_type=option_type, notional=NOTIONAL, **terms | more)


def flat_book(method, expiry):
    more, model = METHODS[method]
    contracts = [
        option("payer", method=method, expiry=expiry, **more),
        option("receiver", method=method, expiry=expiry, side="sell", **more),
    ]
    hedge = CreditDefaultSwap(maturity=MATURITY, notional=NOTIONAL, side="sell")
    return [
        *(Position(curve="I", contract=each, model=model) for each in contracts),
        Position(curve="I", contract=hedge),
    ]


@settings(max_examples=40)
@given(
    method=st.sampled_from(list(METHODS)),
    spreads=st.lists(st.floats(0.002, 0.3), min_size=3, max_size=6),
    is_listed=st.booleans(),
    days=st.sampled_from([0, 5, 89, 271]),
    rate=st.sampled_from([0.0, RATE]),
    recovery=st.none() | st.floats(0, 1),
    data=st.data(),
)
def test_a_payer_a_sold_receiver_and_the_hedge_stay_flat_through_defaults(
    method, spreads, is_listed, days, rate, recovery, data
):
    names = {f"N{i}": name(quoted(each), rate=rate) for i, each in enumerate(spreads)}
    gone = data.draw(st.sets(st.sampled_from(list(names)), min_size=1))
    if is_listed:
        market = with_no_basis(names, rate=rate)
        defaults = [pricing.DefaultShock(name=each, recovery=recovery) for each in gone]
    else:
        market = index_market(Index(names=len(names)), quoted(spreads[0]), rate)
        defaults = [pricing.DefaultShock(curve="I", count=len(gone), recovery=recovery)]
    scenario = pricing.Scenario(name="defaults", defaults=defaults)
    book = flat_book(method, TODAY + timedelta(days))
    results = pricing.evaluate(book, {"I": market}, scenarios=[scenario])
    ((payer, receiver, hedge),) = results.pnl

    recovered = 0.4 if recovery is None else recovery
    upfronts = [upfront(names[each] if is_listed else market) for each in gone]
    assert hedge == pytest.approx(
        -NOTIONAL * sum(1 - recovered - each for each in upfronts) / len(names), abs=1e-4
    )
    # The options pay on exercise, and pay no coupon until then. With no time and no rates, that
    # leaves nothing.
    years, lost_notional = days / 360, NOTIONAL * len(gone) / len(names)
    carry_and_discounting = lost_notional * (COUPON * years + rate * (years + 7 / 360))
    assert abs(payer + receiver + hedge) <= 1.5 * carry_and_discounting + 1e-3
    assert results.scenario_warnings == [()]


@pytest.mark.parametrize("maturity", [MATURITY, date(2029, 12, 20)])
def test_an_index_with_no_basis_has_the_risk_of_its_members_held_one_by_one(maturity):
    steep = [
        pricing.ParSpread(maturity="2Y", spread=0.004),
        pricing.ParSpread(maturity="7Y", spread=0.01),
    ]
    names = {
        "A": name(pricing.CdsQuotes(quotes=steep)),
        "B": name(quoted(0.03), recovery=0.25),
        "C": name(pricing.FlatHazard(0.02)),
    }
    weights = [1.0, 2.0, 5.0]
    markets = {"I": with_no_basis(names, weights, (date(2029, 12, 20), MATURITY)), **names}
    index = CreditDefaultSwap(maturity=maturity, coupon=COUPON, notional=NOTIONAL)
    members = [
        Position(curve=label, contract=replace(index, notional=NOTIONAL * weight / 8))
        for label, weight in zip(names, weights)
    ]
    scenarios = [
        pricing.Scenario(name="B wider", spreads=[pricing.SpreadShock(relative=1, curves="B")]),
        pricing.Scenario(name="A and C fail", defaults=["A", "C"]),
    ]

    def risk(book):
        measures = pricing.RISK + pricing.RISK_BY_NAME
        return pricing.evaluate(book, markets, measures=measures, scenarios=scenarios)

    whole, parts = risk([Position(curve="I", contract=index)]), risk(members)
    by_name = pricing.totals_by_name(whole).figures["USD"]
    for row, label in enumerate(names):
        own = {figure: parts[figure][row] for figure in ("cs01", "jump_to_default")}
        assert by_name[label] == pytest.approx(own, rel=1e-7)
    assert whole.pnl[:, 0] == pytest.approx(parts.pnl.sum(axis=1), rel=1e-7)
    assert whole["jump_to_default"][0] == pytest.approx(parts["jump_to_default"].max())
    assert whole["clean_upfront"][0] == pytest.approx(parts["clean_upfront"].sum())

    sold = [replace(each, contract=replace(each.contract, side="sell")) for each in members]
    netted = pricing.totals_by_name(risk([Position(curve="I", contract=index), *sold]))
    for figures in netted.figures["USD"].values():
        assert figures == pytest.approx({"cs01": 0, "jump_to_default": 0}, abs=1e-3)


def test_a_members_shock_does_not_move_an_index_that_has_its_own():
    market = with_no_basis({"A": name(quoted(0.005)), "B": name(quoted(0.02))})
    own = pricing.SpreadShock(absolute=0.001, curves="I")
    scenarios = [
        pricing.Scenario(name="index", spreads=[own]),
        pricing.Scenario(name="both", spreads=[own, pricing.SpreadShock(relative=1, curves="A")]),
    ]
    pnl = pricing.evaluate(flat_book("pedersen", EXPIRY), {"I": market}, scenarios=scenarios).pnl
    assert pnl[0].all()
    assert list(pnl[0]) == list(pnl[1])


@pytest.mark.parametrize("method", METHODS)
def test_a_member_that_awaits_its_auction_is_a_known_loss(method):
    more, model = METHODS[method]
    alive = {f"N{i}": name(quoted(0.004 + 0.002 * i)) for i in range(4)}
    awaiting = name(pricing.Defaulted(date=TODAY - timedelta(3), recovery=0.25))
    after_auction = pricing.IndexState(names=4, factor=0.8, factor_at_trade=1, realised_loss=0.15)
    strike = pricing.UpfrontStrike(0.14)
    before = option(method=method, strike=strike, **more)
    premium = pricing.price_option(before, with_no_basis(alive | {"X": awaiting}), model).premium
    settled = pricing.price_option(
        replace(before, index=after_auction), with_no_basis(alive), model
    )
    assert premium == pytest.approx(settled.premium, rel=1e-9)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "forward", [{}, {"forward_price": 84.0}, {"at_the_money_spread": 0.05}], ids=str
)
def test_the_forward_holds_a_loss_that_awaits_its_auction(method, forward):
    """By parity: struck at the forward, a payer and a receiver traded today are equal."""
    more, model = METHODS[method]
    alive = {f"N{i}": name(quoted(0.004 + 0.002 * i)) for i in range(4)}
    awaiting = name(pricing.Defaulted(date=TODAY - timedelta(3), recovery=0.25))
    market, payer = with_no_basis(alive | {"X": awaiting}), option(method=method, **more | forward)
    price = pricing.price_option(payer, market, model).forward_price
    assert price == pytest.approx(forward.get("forward_price", price))
    spread = pricing.at_the_money_spread(payer, market)
    for strike in (pricing.PriceStrike(price), pricing.SpreadStrike(spread)):
        book = [
            Position(
                curve="I", contract=replace(payer, strike=strike, option_type=side), model=model
            )
            for side in ("payer", "receiver")
        ]
        results = pricing.evaluate(book, {"I": market}, scenarios=pricing.Scenario(name="still"))
        assert results.row(0)["premium"] == pytest.approx(results.row(1)["premium"], rel=1e-8)


def test_a_forward_that_settles_an_exercise_is_warned_of():
    market = index_market("IG47", quoted(0.006))
    spot = 100 * (1 - upfront(market))
    for price, codes in ((spot, []), (spot + 0.05, ["forward_far_from_curve"])):
        priced = pricing.price_option(option(expiry=TODAY, forward_price=price), market, BLACK)
        assert [each.code for each in priced.warnings] == codes


def test_an_index_trade_runs_on_its_live_notional_and_jumps_by_one_name():
    credit = pricing.CdsQuotes(quotes=[pricing.Upfront(maturity="5Y", upfront=-0.07)])
    defaults = [IndexDefault(date=day, recovery=0.2) for day in ("2026-10-05", "2026-11-20")]
    market = index_market(Index(name="CDX.NA.HY.47.V3", defaults=defaults), credit)
    assert (market.recovery, market.warnings) == (0.3, ())
    book = [Position(curve="HY", contract=CreditDefaultSwap(notional=NOTIONAL))]
    row = pricing.evaluate(book, {"HY": market}, measures="jump_to_default").row(0)
    assert (row["maturity"], row["factor"]) == (MATURITY, 0.98)
    assert row["clean_price"] == pytest.approx(107)
    assert row["clean_upfront"] == pytest.approx(-0.07 * 0.98 * NOTIONAL)
    assert row["accrued"] == pytest.approx(0.98 * NOTIONAL * 0.05 * 89 / 360)
    assert row["jump_to_default"] == pytest.approx(NOTIONAL / 100 * (0.7 + 0.07))


def test_an_options_realised_loss_follows_from_the_defaults_since_its_trade():
    defaults = [
        IndexDefault(date="2026-10-05", recovery=0.1),
        IndexDefault(date="2026-11-20", recovery=0.25),
    ]
    named = index_market(Index(name="IG47", defaults=defaults), quoted(0.006))
    short = pricing.IndexOption(
        option_type="payer",
        expiry="Mar27",
        strike=pricing.SpreadStrike(0.009),
        notional=NOTIONAL,
        trade_date="2026-11-02",
    )
    state = pricing.IndexState(names=123, factor=0.984, factor_at_trade=0.992, realised_loss=0.006)
    in_full = pricing.price_option(option(coupon=COUPON, index=state), name(quoted(0.006)), BLACK)
    price = pricing.price_option(short, named, BLACK)
    assert price.premium == pytest.approx(in_full.premium, rel=1e-12)
    assert price.warnings == ()


def test_an_options_delta_hedges_it_on_an_index_that_has_lost_names():
    market = index_market(Index(name="IG47", factor=0.96), quoted(0.009))
    held = Position(curve="I", contract=option(), model=BLACK)
    greeks = pricing.evaluate([held], {"I": market}, measures=["delta", "unit_delta"]).row(0)
    assert greeks["unit_delta"] == pytest.approx(greeks["delta"] / NOTIONAL)
    hedge = Position(curve="I", contract=CreditDefaultSwap(notional=greeks["delta"], side="sell"))
    nudge = pricing.Scenario(name="nudge", spreads=[pricing.SpreadShock(absolute=1e-7)])
    ((gain, loss),) = pricing.evaluate([held, hedge], {"I": market}, scenarios=[nudge]).pnl
    assert gain == pytest.approx(-loss, rel=1e-3)  # the hedge's profit is discounted by five days


@pytest.mark.parametrize(
    ("index", "path", "words"),
    [
        (Index(name="CDX.NA.HY.45.V3"), ("index", "factor"), "cannot be told from its version"),
        (
            Index(defaults=[IndexDefault(date="2027-01-04", recovery=0.2)]),
            ("index", "defaults", 0, "date"),
            "after the valuation date",
        ),
        (
            Index(factor=1, names=100, defaults=[IndexDefault(date=TODAY, recovery=0.2)]),
            ("index", "factor"),
            "at most 0.99",
        ),
        (
            Index(name="CDX.EM.46", defaults=[IndexDefault(date=TODAY, recovery=0.2)]),
            ("index", "defaults", 0, "weight"),
            "Give the weight",
        ),
        (
            Index(
                defaults=[IndexDefault(date=TODAY, recovery=0.2, name="A")],
                constituents=[pricing.Constituent(market=name(quoted(0.01)), names="A")],
            ),
            ("index", "defaults", 0, "name"),
            "counted twice",
        ),
    ],
)
def test_an_index_that_does_not_add_up_is_refused(index, path, words):
    with pytest.raises(pricing.PricingError, match=words) as error:
        index_market(index, quoted(0.006))
    assert error.value.path == path


@pytest.mark.parametrize(
    ("index", "more", "words"),
    [
        ("IG46", {}, "no maturity of CDX.NA.IG.46"),
        ("IG49", {}, "only starts in September 2027"),
        ("HY47", {}, "The quotes' coupon is 0.01"),
        ("iTraxx Europe Series 46", {"currency": "USD"}, "trades in EUR"),
        (Index(name="IG47", names=123), {}, "The factor was taken as 1"),
    ],
)
def test_terms_that_are_not_the_series_are_warned_of(index, more, words):
    (warning,) = index_market(index, quoted(0.006), **more).warnings
    assert words in warning.detail


def test_an_unknown_number_of_names_costs_only_the_figures_that_need_it():
    market = index_market("CDX.EM.46", quoted(0.015))
    book = [Position(curve="EM", contract=CreditDefaultSwap())]
    results = pricing.evaluate(book, {"EM": market}, measures=pricing.RISK)
    assert results["cs01"][0] > 0
    assert "number of names" in results.error(0, "jump_to_default").detail


def test_a_default_that_reaches_an_option_but_not_its_hedge_is_warned_of():
    members = [pricing.Constituent(market=name(quoted(0.006)), names=each) for each in "AB"]
    book = [
        Position(curve="I", contract=option(coupon=COUPON, constituents=members), model=BLACK),
        Position(curve="I", contract=pricing.Cds(MATURITY, COUPON)),
    ]
    scenarios = [
        pricing.Scenario(name="named", defaults="A"),
        pricing.Scenario(name="counted", defaults=pricing.DefaultShock(curve="I")),
    ]
    results = pricing.evaluate(book, {"I": name(quoted(0.006))}, scenarios=scenarios)
    codes = [[each.code for each in own] for own in results.scenario_warnings]
    assert codes == [["default_misses_trades"]] * 2
