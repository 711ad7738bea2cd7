"""Warnings for an index option that is priced as given, but is probably not the one meant."""

import math
from collections.abc import Sized
from datetime import date

from pricing.dates.tenors import TENOR_FIELD, tenor_label
from pricing.errors import PricingError, PricingWarning, Warnings, require
from pricing.legs.forward import ForwardCds
from pricing.market.bootstrap import COUPON, KIND, PAR_SPREAD
from pricing.market.cds_quotes import QuoteTable
from pricing.market.index_checks import traded_on_warnings
from pricing.market.live_index import LiveIndex
from pricing.market.market import Market
from pricing.products.index_option.payoff import IndexPayoff
from pricing.products.index_option.state import IndexState
from pricing.products.options.bounds import UpfrontRange
from pricing.units import SUSPICIOUS_UNIT
from pricing.wording import Text, compose, in_bp

AT_THE_MONEY_SPREAD = Text("at_the_money_spread", "at_the_money_spread_bp")
OWN_FORWARD_AT_EXPIRY = PricingWarning(
    "own_forward_at_expiry",
    "The option's own forward keeps its gap to the curve's up to the day of expiry, so that gap is "
    "in its exercise value. To exercise at the curve's price, leave the forward out.",
)
LOSS_OFF_THE_STRIKE = PricingWarning(
    "field_not_used",
    "realised_loss_in applies to the adjusted_forward and copula methods only. This method always "
    "takes the realised loss off the strike.",
)

_SAME_COUPON = 1e-9
_SAME_PRICE = 0.005  # points
# Dealers' forwards are within a few percent of the curve's, as spreads.
_FAR_FORWARD = 1.25
_FAR_FORWARD_IF_LIKE_A_SPREAD = 1.1
_LOWEST_SPREAD_VOLATILITY = 0.12
_HIGHEST_PRICE_VOLATILITY = 0.4
_NEAR_THE_MONEY = 0.7  # in ln(spread)
# As a spread's, a price volatility stays under this line in ln(strike spread / forward spread).
_HIGHEST_SPREAD_VOLATILITY, _HIGHEST_SKEW = 1.5, 0.6
_SMALL_MOVE = 0.01  # in ln(spread)


def no_series_maturity(*, has_tenor: bool) -> PricingError:
    if has_tenor:
        return PricingError(
            "An index keeps its series' maturity: give that date as maturity, in place of a tenor, "
            "or name the index on the curve.",
            TENOR_FIELD,
        )
    return PricingError(
        "Give maturity: the date on which the series matures. Or name the index on the curve.",
        "maturity",
    )


def require_fits(index: LiveIndex, *, constituents: Sized, needs_names: bool) -> None:
    require(
        not (constituents and index.members.given),
        "The curve's index has its constituents already. Leave the option's out.",
        "constituents",
    )
    require(
        not needs_names or constituents or index.names,
        "The copula needs the number of names in this index, which the catalogue does not know. "
        "Give names in the curve's index.",
        "method",
    )


def factor_warnings(market: Market, state: IndexState) -> Warnings:
    """`market` has no index if a member awaits its auction, since the factor is then lower."""
    if market.index is None or math.isclose(state.factor, market.index.factor, rel_tol=1e-4):
        return ()
    detail = (
        f"The option's index has a factor of {state.factor:g}, but its curve's has "
        f"{market.index.factor:g}. The option's was used; leave it out to take the curve's."
    )
    return (PricingWarning("index_terms_differ", detail),)


def history_warnings(market: Market, state: IndexState, trade_date: date | None) -> Warnings:
    """The curve gives the realised loss since the trade date, unless the option states its own."""
    if market.index is None or trade_date is None:
        return ()
    is_from_curve = (state.struck_factor, state.realised_loss) == market.index.since(trade_date)
    return traded_on_warnings(market, trade_date) if is_from_curve else ()


def quote_warnings(market: Market, *, maturity: date, coupon: float | None) -> Warnings:
    """An option delivers one series at its fixed coupon, and the curve should quote just that."""
    warnings = []
    quoted_coupon = None
    if isinstance(quotes := market.credit, QuoteTable):
        gaps = [abs(day - maturity) for day in quotes.maturities]
        nearest = gaps.index(min(gaps))
        if quotes.terms[nearest, KIND] != PAR_SPREAD:
            quoted_coupon = float(quotes.terms[nearest, COUPON])
        # Par spreads on both sides are a term structure, and no series' own quotes.
        is_spanned = quotes.maturities[0] < maturity < quotes.maturities[-1]
        day = quotes.maturities[nearest]
        if day != maturity and not (is_spanned and quoted_coupon is None):
            warnings.append(_no_quote(market, day, maturity))
    field = Text("coupon", "coupon_bp")
    if coupon is None:
        detail = compose(
            "With no {field} the strike became the coupon, but an index keeps its fixed coupon. "
            "Give {field}: {usual}.",
            field=field,
            usual=Text("usually 0.01 or 0.05", "usually 100 or 500")
            if quoted_coupon is None
            else compose("the curve's quote has {coupon}", coupon=in_bp(quoted_coupon)),
        )
        warnings.append(PricingWarning("index_coupon", detail))
    elif quoted_coupon is not None and abs(coupon - quoted_coupon) > _SAME_COUPON:
        detail = compose(
            "The option's {field} is {coupon}, but the curve's quote has {quoted}. An index has "
            "one coupon: correct the option or the quote.",
            field=field,
            coupon=in_bp(coupon),
            quoted=in_bp(quoted_coupon),
        )
        warnings.append(PricingWarning("index_coupon", detail))
    return tuple(warnings)


def _no_quote(market: Market, quoted: date, maturity: date) -> PricingWarning:
    detail = (
        f"The option's index matures on {maturity}, but the curve's nearest quote matures on "
        f"{quoted}"
    )
    if market.index and market.index.series:  # its tenors are the series' own, and do not roll
        detail += ". Add a quote with the option's maturity."
    else:
        label = tenor_label(quoted, market.valuation_date)
        as_tenor = "" if label == quoted.isoformat() else f", which is today's {label}"
        detail += (
            f"{as_tenor}. A tenor rolls every six months and a series does not. If the quote is "
            f"for this series and tenor, give it the maturity {maturity}."
        )
    return PricingWarning("no_quote_at_maturity", detail)


def forward_warnings(
    *, price: float | None, spread: float | None, curve_price: float, curve_spread: float | None
) -> Warnings:
    """`spread` is the caller's forward as a spread, and `price` is set if it was given as one."""
    if not (spread and curve_spread):
        return ()
    is_like_a_spread = price is not None and _ratio(price / 1e4, curve_spread) < _FAR_FORWARD
    far = _FAR_FORWARD_IF_LIKE_A_SPREAD if is_like_a_spread else _FAR_FORWARD
    if _ratio(spread, curve_spread) < far:
        return ()
    if price is None:
        given = compose("{field} is {spread}", field=AT_THE_MONEY_SPREAD, spread=in_bp(spread))
        cure = compose("a price, give it as forward_price")
    else:
        given = compose(
            "A forward_price of {price} is a spread of {spread}",
            price=f"{price:g}",
            spread=in_bp(spread, 4),
        )
        cure = compose("a spread, give it as {field}", field=AT_THE_MONEY_SPREAD)
    detail = compose(
        "{given}, far from the curve's forward of {spread} (a price of {price}). If it is {cure}. "
        "Otherwise bring the curve up to date.",
        given=given,
        spread=in_bp(curve_spread, 4),
        price=f"{curve_price:.2f}",
        cure=cure,
    )
    return (PricingWarning("forward_far_from_curve", detail),)


def expiry_day_warnings(underlying: ForwardCds, *, price: float, curve_price: float) -> Warnings:
    """For a caller's forward, which is easily left on a trade from an earlier day."""
    if underlying.start > 0 or abs(price - curve_price) < _SAME_PRICE:
        return ()
    detail = (
        f"The option expires today, and its own forward, a price of {price:.3f}, settles what "
        f"exercise is worth. The curve's price is {curve_price:.3f}. If the forward is from an "
        "earlier day, leave it out."
    )
    return (PricingWarning("forward_far_from_curve", detail),)


def _ratio(one: float, other: float) -> float:
    return max(one / other, other / one)


def strike_range_warnings(strike_upfront: float, limits: UpfrontRange) -> Warnings:
    if limits.lowest <= strike_upfront <= limits.highest:
        return ()
    lowest, highest, price = (
        100 * (1 - upfront) for upfront in (limits.highest, limits.lowest, strike_upfront)
    )
    detail = (
        f"The strike is a price of {price:g}, but with this coupon and recovery the index can only "
        f"be between {lowest:.2f} and {highest:.2f}. Check the coupon, and whether the strike is a "
        "spread, an upfront or a price."
    )
    return (PricingWarning("strike_out_of_range", detail),)


def spread_volatility_warnings(volatility: float) -> Warnings:
    if not 0 < volatility < _LOWEST_SPREAD_VOLATILITY:
        return ()
    detail = (
        f"A volatility of {volatility:g} was read as the spread's. If it is the price's, use the "
        "forward_price method."
    )
    return (PricingWarning(SUSPICIOUS_UNIT, detail),)


def price_volatility_warnings(volatility: float, payoff: IndexPayoff) -> Warnings:
    """A spread's volatility is several times its price's, and dealers quote the spread's."""
    cds, coupon = payoff.underlying, payoff.coupon
    forward = cds.spread_at(payoff.forward_upfront, coupon=coupon)
    if not forward:
        return ()
    strike = cds.spread_at(payoff.strike_upfront, coupon=coupon) or forward
    moneyness = math.log(strike / forward)
    move = math.copysign(max(abs(moneyness), _SMALL_MOVE), moneyness)
    moved_price = 1 - cds.upfront_at(forward * math.exp(move), coupon=coupon)
    price_move = abs(math.log(max(moved_price, _SMALL_MOVE) / (1 - payoff.forward_upfront)))
    of_spread = volatility * abs(move) / max(price_move, 1e-12)
    is_high = volatility > _HIGHEST_PRICE_VOLATILITY and moneyness < _NEAR_THE_MONEY
    if not is_high and of_spread <= _HIGHEST_SPREAD_VOLATILITY + _HIGHEST_SKEW * abs(moneyness):
        return ()
    detail = (
        f"A volatility of {volatility:g} was read as the price's, which is like {of_spread:.0%} on "
        "the spread. If it is the spread's, as in most dealers' runs, use the pedersen method."
    )
    return (PricingWarning(SUSPICIOUS_UNIT, detail),)
