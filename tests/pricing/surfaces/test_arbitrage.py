"""Reading creates no arbitrage, and what the quotes hold is named and repaired."""

from datetime import date

import numpy as np
import pytest

import pricing
from pricing.models.base import RECEIVER
from pricing.surfaces.formulas import SurfaceUnderlying
from pricing.surfaces.quotes import SurfaceExpiry, SurfaceQuote
from tests.pricing.days import index_on
from tests.pricing.surfaces import runs
from tests.pricing.surfaces.runs import (
    DEALERS_RUN,
    DECEMBER,
    FEBRUARY,
    JUNE,
    at,
    cents,
    fit,
    premiums,
    volatilities,
    worst_arbitrage,
)

ROUNDING_BP = 1e-6
QUOTINGS = {
    "spread": (runs.HY, "spread"),
    "price": (runs.HY, "price"),
    "name": (SurfaceUnderlying(maturity="5Y", coupon=0.05, single_name=True), "spread"),
    "running": (SurfaceUnderlying(maturity="5Y", single_name=True), "spread"),
}
CASES = [(name, seed) for name in QUOTINGS for seed in range(2 if name == "name" else 12)]


def random_expiry(random, quoting, expiry, noise=0.0):
    """Premiums from a mixture of three laws with the same mean, so free of arbitrage."""
    underlying, volatility_of = QUOTINGS[quoting]
    formula = underlying.formula(runs.market(), expiry, volatility_of)
    usual = 0.07 if volatility_of == "price" else 0.5
    shares, levels = random.dirichlet([1, 1, 1]), usual * np.exp(random.normal(0, 0.5, 3))
    deviation = usual * formula.cds.start**0.5
    gaps = random.normal(0, 0.5, 3) * formula.time_value(formula.forward, usual)
    laws = [type(formula)(formula.cds, formula.coupon, gap) for gap in gaps - shares @ gaps]
    quotes = []
    for moneyness in deviation * random.uniform(-1.5, 2.5, random.integers(1, 12)):
        level = formula.strike_at(moneyness)
        side = -1 if moneyness < 0 else 1
        value = sum(w * law.value(side, level, v) for w, law, v in zip(shares, laws, levels))
        premium = formula.discount * value * np.exp(noise * random.normal())
        strike = pricing.SpreadStrike if quoting == "running" else pricing.UpfrontStrike
        quoted = {"receiver" if side == RECEIVER else "payer": premium}
        quotes.append(SurfaceQuote(strike=strike(level), **quoted))
    return SurfaceExpiry(expiry=expiry, quotes=quotes)


def random_surface(quoting, seed, noise=0.0):
    random, (underlying, volatility_of) = np.random.default_rng(seed), QUOTINGS[quoting]
    expiries = [random_expiry(random, quoting, day, noise) for day in (DECEMBER, JUNE)]
    return fit(*expiries, underlying=underlying, volatility_of=volatility_of)


@pytest.mark.parametrize(("quoting", "seed"), CASES)
def test_sound_quotes_give_no_arbitrage_between_or_beyond_strikes_and_expiries(quoting, seed):
    fitted = random_surface(quoting, seed)
    assert {each.kind for each in fitted.arbitrage} <= {"calendar"}
    assert not any(quote.outside_bid_ask for each in fitted.fits() for quote in each.quotes)
    for expiry in (date(2021, 12, 3), DECEMBER, FEBRUARY, JUNE, date(2023, 6, 21)):
        assert worst_arbitrage(fitted.smile(expiry)) < ROUNDING_BP


@pytest.mark.parametrize(("quoting", "seed"), CASES)
def test_noisy_quotes_give_none_once_repaired(quoting, seed):
    fitted = random_surface(quoting, seed, noise=0.2).repaired()
    assert {each.kind for each in fitted.arbitrage} <= {"calendar"}
    for expiry in (DECEMBER, FEBRUARY, JUNE):
        assert worst_arbitrage(fitted.smile(expiry)) < ROUNDING_BP


def test_linear_volatility_with_flat_wings_would_fail_that_check():
    smile = fit(volatilities({104: 0.62, 106: 0.52, 108: 0.42})).smile(FEBRUARY)

    class Linear:
        formula, strikes = smile.formula, smile.strikes

        def volatility(self, strike):
            return np.interp(strike, smile.strikes, smile.volatilities)

    assert worst_arbitrage(smile) < ROUNDING_BP < 0.1 < worst_arbitrage(Linear())


def test_a_nearly_flat_smile_reads_nearly_flat():
    fitted = fit(volatilities({103: 0.5, 106: 0.5 + 1e-7, 109: 0.5}))
    for price in (98, 104.5, 107.7, 111):
        assert fitted.volatility(FEBRUARY, at(price)) == pytest.approx(0.5, abs=1e-5)


def test_a_butterfly_is_sized_by_its_premiums_and_only_its_quote_is_repaired():
    payers = {105: 60, 106: 75, 107: 120, 108: 135, 109: 205}
    fitted = fit(premiums({price: (payer, None) for price, payer in payers.items()}, FEBRUARY))
    ((kind, expiry, strike, size),) = fitted.arbitrage
    assert (kind, expiry, strike) == ("butterfly", FEBRUARY, at(107))
    assert 1e4 * size == pytest.approx(120 - (75 + 135) / 2)
    assert cents(fitted, FEBRUARY, 107) == pytest.approx(120)
    moves = [1e4 * quote.repair_move for quote in fitted.repaired().fits()[0].quotes]
    assert moves == pytest.approx([0, 0, -15, 0, 0])


def test_a_repair_stays_inside_bid_and_ask_even_where_that_moves_more():
    payers = {106: (65, 85), 107: (112, 114), 108: (125, 145)}
    fitted = fit(premiums({price: (payer, None) for price, payer in payers.items()}, FEBRUARY))
    quotes = fitted.repaired().fits()[0].quotes
    assert [quote.outside_bid_ask for quote in quotes] == [0, 0, 0]
    assert 1e4 * quotes[1].payer == pytest.approx(112)
    assert 1e4 * (quotes[0].payer + quotes[2].payer) == pytest.approx(2 * 112)


@pytest.mark.parametrize(
    ("run", "kind", "price", "size"),
    [
        ({101: (9, None), 103: (7, None)}, "payer_spread", 101, 2),
        ({110: (None, 3), 111: (None, 4)}, "receiver_spread", 111, 1),
        ({101: (7, None), 103: (7, None)}, "wing", 101, None),
    ],
)
def test_premiums_that_do_not_fall_out_of_the_money_are_named(run, kind, price, size):
    fitted = fit(premiums(run, FEBRUARY))
    (found,) = fitted.arbitrage
    assert (found.kind, found.strike) == (kind, at(price))
    assert size is None or 1e4 * found.size == pytest.approx(size)
    assert worst_arbitrage(fitted.repaired().smile(FEBRUARY)) < ROUNDING_BP


def test_falling_total_variance_is_a_calendar_arbitrage():
    flat = (104, 107, 110)
    fitted = fit(
        volatilities(dict.fromkeys(flat, 0.9)), volatilities(dict.fromkeys(flat, 0.3), JUNE)
    )
    assert {(each.kind, each.expiry) for each in fitted.arbitrage} == {("calendar", JUNE)}


def test_a_repair_leaves_a_sound_run_as_it_is():
    fitted = fit(premiums(DEALERS_RUN))
    assert fitted.repaired().fits() == fitted.fits()


def test_markits_rising_payers_are_named_and_repaired():
    # Some of Markit's CDX IG 36 volatilities for 2021-05-19 on 2021-04-22, from ORE's tests.
    quoted = {
        30: 0.64688024, 40: 0.52262416, 45: 0.4087348, 50: 0.40250453, 55: 0.46652486,
        60: 0.54932932, 70: 0.74580337, 85: 1.00359213, 105: 1.2466495, 145: 1.5594023,
        185: 1.76797954, 225: 1.93595822, 265: 2.10510331, 305: 2.29199699, 365: 2.58742913,
        425: 2.89932047, 485: 3.20294964, 560: 3.57551335,
    }  # fmt: skip
    expiry, maturity = date(2021, 5, 19), date(2026, 6, 20)
    index = pricing.QuotedSpread(maturity=maturity, coupon=0.01, spread=0.00520387)
    market = pricing.build_market(
        valuation_date=date(2021, 4, 22),
        discount=pricing.FlatRate(0.009),
        credit=pricing.CdsQuotes(quotes=[index]),
    )
    quotes = [
        SurfaceQuote(strike=pricing.SpreadStrike(strike / 1e4), volatility=volatility)
        for strike, volatility in quoted.items()
    ]
    surface = pricing.Surface(expiries=[SurfaceExpiry(expiry=expiry, quotes=quotes)])
    fitted = pricing.fit_surface(surface, market, SurfaceUnderlying(maturity=maturity, coupon=0.01))
    rising = [each.strike.spread for each in fitted.arbitrage if each.kind == "payer_spread"]
    assert 0.026 < min(rising) < max(rising) == 0.056
    assert worst_arbitrage(fitted.smile(expiry), points=600) > 0.01
    repaired = fitted.repaired()
    assert worst_arbitrage(repaired.smile(expiry), points=600) < ROUNDING_BP
    assert not any(q.repair_move for q in repaired.fits()[0].quotes if q.strike.spread < 0.015)


@pytest.mark.parametrize("price", [97, 92])
def test_a_far_payer_gains_with_each_day_across_a_quoted_expiry(price):
    """A longer option on the same CDS is worth more. June's quotes stop short of March's."""
    smiles = {
        "Mar27": {108: 0.351, 107: 0.396, 106: 0.44, 105: 0.48, 104: 0.522, 102: 0.59},
        "Jun27": {107: 0.42, 106: 0.45, 105: 0.476, 104: 0.5},
    }
    expiries = [
        pricing.SurfaceExpiry(
            expiry=expiry,
            quotes=[
                pricing.SurfaceQuote(strike=pricing.PriceStrike(strike), volatility=volatility)
                for strike, volatility in own.items()
            ],
        )
        for expiry, own in smiles.items()
    ]
    market, quoted = index_on(date(2026, 12, 18), 335), pricing.Surface(expiries=expiries)
    options = (
        pricing.IndexOption(
            option_type="payer", expiry=date(2027, 6, day), strike=pricing.PriceStrike(price)
        )
        for day in (14, 15, 16, 17)
    )
    premiums = [pricing.price_option(each, market, quoted).premium for each in options]
    assert premiums == sorted(premiums)
