"""Options on a surface, alone and in books. Black at the same volatility is the reference."""

import pickle
from concurrent.futures import Executor, Future
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pytest

import pricing
from pricing.engine.revaluation import MovedMarkets
from pricing.market.data import Move
from pricing.market.moves import PassDays, ShiftSpreads
from pricing.market.volatility import ShiftVolatility
from pricing.products.index_option.pricer import IndexOptionPricer
from pricing.products.pricer import Positions
from tests.pricing import days
from tests.pricing.surfaces import runs
from tests.pricing.surfaces.runs import (
    DEALERS_RUN,
    DECEMBER,
    FEBRUARY,
    JUNE,
    MATURITY,
    at,
    premiums,
    volatilities,
)

MARKET = runs.market()
SMILE = {103: 0.62, 105: 0.55, 107: 0.47, 109: 0.37}


def surface(*expiries, **terms):
    return pricing.Surface(expiries=expiries or [volatilities(SMILE)], **terms)


def option(price=105, kind=pricing.IndexOption, **changes):
    terms = {"option_type": "payer", "expiry": FEBRUARY, "maturity": MATURITY, "coupon": 0.05}
    return kind(**terms | {"strike": at(price)} | changes)


def position(contract, model=None):
    return pricing.Position(curve="HY", contract=contract, model=model)


def value_after(moves, contract, model):
    data = pricing.MarketData({"HY": MARKET}, {"HY": surface()})
    pricer = IndexOptionPricer(Positions([position(contract, model)]), "HY", data)
    return pricer.trade_value(pricer.trades[0], MovedMarkets(data).after(tuple(moves)))


@pytest.mark.parametrize("kind", [pricing.IndexOption, pricing.Swaption])
def test_both_sides_of_a_quote_are_repriced(kind):
    strike = {"payer": 0.0064, "receiver": 0.0053}
    quotes = [pricing.SurfaceQuote(strike=at(108), **strike)]
    quoted = surface(pricing.SurfaceExpiry(expiry=DECEMBER, quotes=quotes))
    for side, premium in strike.items():
        priced = pricing.price_option(
            option(108, kind, expiry=DECEMBER, option_type=side), MARKET, quoted
        )
        assert priced.unit_premium == pytest.approx(premium, abs=1e-11)


def test_a_single_name_without_a_coupon_is_repriced_too():
    strike = pricing.SpreadStrike(0.033)
    quotes = [pricing.SurfaceQuote(strike=strike, payer=0.011, receiver=0.016)]
    quoted = surface(pricing.SurfaceExpiry(expiry=FEBRUARY, quotes=quotes))
    contract = option(kind=pricing.Swaption, strike=strike, coupon=None, maturity="5Y")
    straddle = pricing.price_option(replace(contract, option_type="straddle"), MARKET, quoted)
    assert straddle.unit_premium == pytest.approx(0.027, abs=1e-11)


def test_sticky_strike_has_the_greeks_of_black_at_the_strikes_volatility():
    quoted = surface(volatilities(SMILE, forward_price=107.0))
    black = pricing.option_greeks(
        option(forward_price=107.0), MARKET, pricing.Black(volatility=0.55)
    )
    assert pricing.option_greeks(option(), MARKET, quoted)[:6] == pytest.approx(black[:6], rel=1e-6)


def test_a_price_volatility_settles_the_method():
    quoted = surface(volatilities({105: 0.08}), volatility_of="price")
    black = pricing.price_option(
        option(method="forward_price"), MARKET, pricing.Black(volatility=0.08)
    )
    assert pricing.price_option(option(), MARKET, quoted) == black
    with pytest.raises(pricing.PricingError, match="Leave method out"):
        pricing.price_option(option(method="adjusted_forward"), MARKET, quoted)


def test_sticky_moneyness_carries_the_smile_with_the_forward():
    sticky, wider = surface(sticky="moneyness"), ShiftSpreads("HY", 0.005)
    moved = pricing.MarketData({"HY": MARKET}).moved(wider).item(pricing.Market, "HY")
    before, after = (runs.HY.formula(each, FEBRUARY, "spread") for each in (MARKET, moved))
    quoted_spread = before.spread_of_strike(at(105).upfront)
    ratio = after.spread_of_strike(after.forward) / before.spread_of_strike(before.forward)
    contract = option(strike=pricing.SpreadStrike(quoted_spread * ratio))
    expected = pricing.price_option(contract, moved, pricing.Black(volatility=0.55)).premium
    assert value_after([wider], contract, sticky) == pytest.approx(expected)
    # Wider spreads bring a payer nearer the money, where this smile is lower.
    deltas = [pricing.option_greeks(option(), MARKET, each).delta for each in (sticky, surface())]
    assert deltas[0] < 0.9 * deltas[1]


def test_premiums_become_volatilities_once_and_then_follow_the_curve_and_the_date():
    quoted, contract = surface(premiums(DEALERS_RUN)), option(107, expiry=DECEMBER)
    today = pricing.price_option(contract, MARKET, quoted)
    held = replace(contract, forward_price=today.forward_price)
    black = pricing.Black(volatility=today.black_equivalent_volatility)
    moves = [PassDays(7), ShiftSpreads("HY", 0.004)]
    assert value_after(moves, contract, quoted) == pytest.approx(value_after(moves, held, black))


def test_an_option_from_before_a_default_reads_the_strike_that_has_its_payoff():
    state = pricing.IndexState(names=99, factor=0.99, factor_at_trade=1.0, realised_loss=0.007)
    struck = 100 * (1 - (0.99 * at(105).upfront + 0.007))
    old, new = (
        pricing.price_option(each, MARKET, surface())
        for each in (option(struck, index=state), option())
    )
    assert old.premium == pytest.approx(0.99 * new.premium)


@pytest.mark.parametrize(
    ("move", "volatility"),
    [
        (ShiftVolatility(0.03), 0.58),
        (ShiftVolatility(factor=1.2), 0.66),
    ],
)
@pytest.mark.parametrize("model", [None, pricing.Black(volatility=0.55)])
def test_volatility_moves_are_absolute_or_relative(move, volatility, model):
    expected = pricing.price_option(option(), MARKET, pricing.Black(volatility=volatility))
    assert value_after([move], option(), model) == pytest.approx(expected.premium)


def test_a_move_may_put_other_quotes_in_place_of_a_surface():
    @dataclass(frozen=True)
    class Requote(Move):
        acts_on = pricing.Surface

        def apply(self, item, names):
            return surface(volatilities({105: 0.7}))

    expected = pricing.price_option(option(), MARKET, pricing.Black(volatility=0.7))
    assert value_after([Requote()], option(), None) == pytest.approx(expected.premium)


class ThroughPickle(Executor):
    def submit(self, work, *arguments):
        future = Future()
        result = work(*pickle.loads(pickle.dumps(arguments)))
        future.set_result(pickle.loads(pickle.dumps(result)))
        return future


def test_a_book_takes_surfaces_by_label_and_each_trade_fails_alone():
    data = pricing.MarketData(
        {"HY": MARKET}, {"HY": surface(), "other": surface(volatilities({105: 0.7}))}
    )
    models = [
        None,
        "other",
        surface(volatilities({105: 0.3})),
        pricing.Black(volatility=0.4),
        "typo",
    ]
    book = [position(option(), each) for each in models]
    results = pricing.evaluate(book, data, measures=pricing.RISK, executor=ThroughPickle())
    assert results["volatility"][:4].tolist() == [0.55, 0.7, 0.3, 0.4]
    assert list(results.errors) == [4]
    assert "needs a model" in pricing.evaluate(book[:1], {"HY": MARKET}).errors[0].detail


@pytest.mark.parametrize(("early", "late"), [(0.5, 0.5), (0.4, 0.55), (0.7, 0.4)])
def test_vega_by_expiry_is_what_a_bump_of_that_expirys_quotes_gives(early, late):
    def quoted(first=0.0, second=0.0):
        return surface(
            volatilities({105: early + first}, DECEMBER),
            volatilities({105: late + second}, JUNE),
            volatilities({105: 0.5}, date(2022, 9, 21)),
        )

    results = pricing.evaluate(
        [position(option(), quoted())], {"HY": MARKET}, measures=pricing.RISK
    )
    row = results.row(0)
    bumped = [
        pricing.price_option(option(), MARKET, each).premium - row["premium"]
        for each in (quoted(first=0.01), quoted(second=0.01), quoted())
    ]
    # A point on both quotes is less than a point on a blend of unequal variances.
    scale = 1 if early == late else row["vega"] / sum(bumped)
    assert list(row["vega_buckets"].values()) == pytest.approx(scale * np.array(bumped), rel=0.015)
    assert sum(row["vega_buckets"].values()) == pytest.approx(row["vega"])


def on_the_index():
    return pricing.build_index_market(
        valuation_date=runs.TODAY,
        discount=pricing.FlatRate(0.011),
        credit=pricing.CdsQuotes(
            quotes=[pricing.Upfront(maturity="5Y", coupon=0.05, upfront=-0.08125)]
        ),
        index="CDX.NA.HY.37",
    )


def test_a_grid_on_a_named_index_needs_no_maturity_or_coupon():
    market, quoted = on_the_index(), surface(premiums(DEALERS_RUN))
    contract = pricing.IndexOption(option_type="payer", expiry="Dec21", strike=at(107))
    strikes = list(map(at, DEALERS_RUN))
    grid = pricing.price_grid(contract, market, quoted, expiries=["Dec21"], strikes=strikes)
    mids = [sum(payer) / 2 for payer, _ in DEALERS_RUN.values()]
    assert [1e4 * cell.payer for cell in grid.expiries[0].strikes] == pytest.approx(mids, abs=0.2)
    assert grid.warnings == ()
    assert 1e4 * pricing.price_option(contract, market, quoted).unit_premium == pytest.approx(
        mids[5]
    )


def test_a_default_that_awaits_its_auction_is_warned_of():
    gone = pricing.build_market(
        valuation_date=runs.TODAY,
        discount=pricing.FlatRate(0.011),
        credit=pricing.Defaulted(date=runs.TODAY, recovery=0.2),
    )
    names = [pricing.Constituent(market=each) for each in [gone] + 99 * [MARKET]]
    contract = option(constituents=names)
    price = pricing.price_option(contract, MARKET, surface())
    assert "surface_before_auction" in dict(price.warnings)
    grid = pricing.price_grid(contract, MARKET, surface(), expiries=[FEBRUARY], strikes=[at(105)])
    assert grid.expiries[0].strikes[0].payer == pytest.approx(price.unit_premium)


def test_before_an_auction_the_fit_warns_and_the_grid_has_the_options_delta():
    """The option's delta is from bumped curves, and the grid's from a slope in the forward."""
    day, expiry = date(2026, 12, 18), date(2027, 3, 17)
    markets = [days.defaulted_on(day, day), *19 * [days.name_on(day, 320)]]
    market = days.index_on(day, 480, constituents=[pricing.Constituent(market=m) for m in markets])
    quotes = [
        pricing.SurfaceQuote(strike=at(price), volatility=volatility)
        for price, volatility in ((103, 0.36), (100, 0.45), (96, 0.6))
    ]
    expiries = [pricing.SurfaceExpiry(expiry=expiry, quotes=quotes)]
    smile = pricing.Surface(expiries=expiries, sticky="moneyness")
    contract = pricing.IndexOption(option_type="payer", expiry=expiry, strike=at(99))
    fitted = pricing.fit_surface(smile, market, pricing.SurfaceUnderlying.of(contract))
    assert "surface_before_auction" in dict(fitted.warnings())
    grid = pricing.price_grid(contract, market, smile, expiries=[expiry], strikes=[at(99)])
    delta = days.valued(contract, market, smile, measures=["unit_delta"])["unit_delta"]
    assert grid.expiries[0].strikes[0].payer_delta == pytest.approx(delta, abs=1e-4)
