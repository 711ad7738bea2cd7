"""Realised loss, the forward as a spread, expiries by month, and puts and calls."""

import pickle
from datetime import date

import pytest
import QuantLib as ql  # noqa: N813
from hypothesis import given, settings
from hypothesis import strategies as st

import pricing
from pricing import IndexOption, IndexState, PriceStrike, SpreadStrike, Swaption, UpfrontStrike
from tests.pricing.markets import MATURITY, SPREAD_MODELS, SPREADS, market, option, par, premium

MARKET = market()
BLACK = SPREAD_MODELS["black"]
NAMES = [
    pricing.Constituent(market=market(par({tenor: scale * bp for tenor, bp in SPREADS.items()})))
    for scale in (0.5, 1, 2)
]
METHODS = {
    "pedersen": ({}, BLACK),
    "forward_price": ({"method": "forward_price"}, pricing.Black(volatility=0.03)),
    "adjusted_forward": ({"method": "adjusted_forward"}, BLACK),
    "adjusted_forward with a smile": ({"method": "adjusted_forward"}, SPREAD_MODELS["sabr"]),
    "copula": ({"method": "copula", "correlation": 0.3}, BLACK),
    "copula on names": ({"method": "copula", "correlation": 0.3, "constituents": NAMES}, BLACK),
}
each_method = pytest.mark.parametrize(("terms", "model"), METHODS.values(), ids=METHODS)
DEFAULTED = IndexState(names=124, factor=0.992, factor_at_trade=1, realised_loss=0.0072)


def index_premium(model, kind="payer", **terms):
    return premium(IndexOption, MARKET, model, kind, **{"coupon": 0.01} | terms)


@each_method
@settings(max_examples=20)
@given(
    gone=st.floats(0.001, 0.2),
    recovery=st.floats(0, 0.9),
    upfront=st.floats(-0.03, 0.2),
    kind=st.sampled_from(["payer", "receiver"]),
)
def test_a_realised_loss_is_a_shifted_strike(terms, model, gone, recovery, upfront, kind):
    factor, loss = 0.99 - gone, gone * (1 - recovery)
    state = IndexState(names=90, factor=factor, factor_at_trade=0.99, realised_loss=loss)
    shifted = UpfrontStrike((0.99 * upfront - loss) / factor)
    after = index_premium(model, kind, strike=UpfrontStrike(upfront), index=state, **terms)
    fresh = index_premium(model, kind, strike=shifted, index=IndexState(names=90), **terms)
    assert after == pytest.approx(factor * fresh, abs=1e-13)


def test_the_papers_form_is_black_on_a_forward_that_holds_the_loss():
    contract = option(
        IndexOption,
        coupon=0.01,
        method="adjusted_forward",
        index=DEFAULTED,
        realised_loss_in="forward",
    )
    price = pricing.price_option(contract, MARKET, BLACK)
    per_upfront = price.discount_factor / price.risky_annuity / 0.992
    forward = 0.01 + (0.992 * (1 - price.forward_price / 100) + 0.0072) * per_upfront
    strike, deviation = 0.01 + price.strike_upfront * per_upfront, 0.6 * price.time_to_expiry**0.5
    black = ql.blackFormula(ql.Option.Call, strike, forward, deviation)
    assert price.unit_premium == pytest.approx(0.992 * price.risky_annuity * black, abs=1e-13)


@each_method
@pytest.mark.parametrize("coupon", [None, 0.01, 0.05])
@pytest.mark.parametrize("given_spread", [None, 0.0165])
def test_payer_equals_receiver_at_the_money(terms, model, coupon, given_spread):
    terms = terms | {"coupon": coupon, "at_the_money_spread": given_spread}
    spread = pricing.at_the_money_spread(option(IndexOption, **terms), MARKET)
    payer, receiver = (
        index_premium(model, kind, strike=SpreadStrike(spread), **terms)
        for kind in ("payer", "receiver")
    )
    assert payer == pytest.approx(receiver, abs=1e-12)
    assert given_spread in (None, spread)


def test_the_at_the_money_spread_leaves_out_realised_loss():
    spreads = [
        pricing.at_the_money_spread(option(IndexOption, coupon=0.01, index=state), MARKET)
        for state in (IndexState(), DEFAULTED)
    ]
    assert spreads[0] == spreads[1]


def test_a_forward_has_the_same_risk_as_a_spread_and_as_a_price():
    by_spread = option(IndexOption, coupon=0.01, at_the_money_spread=0.0165)
    forward_price = pricing.price_option(by_spread, MARKET, BLACK).forward_price
    by_price = option(IndexOption, coupon=0.01, forward_price=forward_price)
    one, other = (pricing.option_greeks(each, MARKET, BLACK) for each in (by_spread, by_price))
    for name in ("delta", "gamma", "vega", "theta", "cs01", "ir01"):
        assert getattr(one, name) == pytest.approx(getattr(other, name), rel=1e-6)
    assert one.delta > 0


def test_two_forwards_are_refused():
    with pytest.raises(pricing.PricingError, match="forward_price or at_the_money_spread,"):
        option(IndexOption, forward_price=98, at_the_money_spread=0.0165)


@pytest.mark.parametrize("month", range(1, 13))
@pytest.mark.parametrize("spelling", ["%Y-%m", "%b%y", " %b-%y", "%B %Y"])
def test_a_month_is_quantlibs_third_wednesday(month, spelling):
    expiry = option(Swaption, expiry=date(2027, month, 1).strftime(spelling)).expiry
    assert expiry == ql.Date.nthWeekday(3, ql.Wednesday, month, 2027).to_date()


@pytest.mark.parametrize("text", ["2027-13", "Mar", "Mar7", "27Mar", "03-27", "3M", "Marx27", ""])
def test_other_text_is_no_expiry(text):
    with pytest.raises(pricing.PricingError, match="Mar27") as error:
        option(Swaption, expiry=text)
    assert error.value.path == ("expiry",)


@pytest.mark.parametrize("kind", [Swaption, IndexOption])
@pytest.mark.parametrize(("word", "meaning"), [("put", "payer"), (" Call", "receiver")])
def test_puts_and_calls_need_a_price_strike(kind, word, meaning):
    terms = {"option_type": word, "expiry": "Dec26", "maturity": MATURITY, "coupon": 0.01}
    contract = pickle.loads(pickle.dumps(kind(strike=PriceStrike(98), **terms)))
    assert pricing.price_option(contract, MARKET, BLACK).unit_premium == premium(
        kind, MARKET, BLACK, meaning, strike=UpfrontStrike(0.02), coupon=0.01
    )
    for strike in (SpreadStrike(0.014), UpfrontStrike(0.02)):
        with pytest.raises(pricing.PricingError, match=r"ambiguous.*payer"):
            kind(strike=strike, **terms)


def test_a_price_has_every_field_of_its_type_and_no_other():
    """Identity: the constructor, which prices skip for speed, makes an equal price of them."""
    market = pricing.build_market(
        valuation_date="2026-10-01",
        discount=pricing.FlatRate(0.03),
        credit=pricing.FlatHazard(0.02),
    )
    for kind in (pricing.Swaption, pricing.IndexOption):
        option = kind(
            option_type="payer",
            expiry="2027-03-17",
            maturity="2031-12-20",
            coupon=0.01,
            strike=pricing.SpreadStrike(0.012),
        )
        price = pricing.price_option(option, market, pricing.Black(volatility=0.5))
        assert type(price)(**vars(price)) == price
