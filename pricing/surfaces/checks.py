"""Warnings about a surface's quotes."""

from collections.abc import Iterator, Sequence
from datetime import date
from statistics import median

from pricing.errors import PricingWarning, Warnings
from pricing.market.members import Members
from pricing.surfaces.arbitrage import Arbitrage, ArbitrageKind
from pricing.surfaces.expiry_fit import FittedExpiry
from pricing.surfaces.quotes import describe_strike
from pricing.surfaces.smile import NEGLIGIBLE
from pricing.units import SUSPICIOUS_UNIT
from pricing.wording import Text, compose, in_bp

# A forward is far from the curve's if it is further than a share of its spread, and an amount per
# unit notional. One that is given as a gap follows the curve, so only a mistake puts it far away.
_WIDEST_GAP_SHARE, _WIDEST_GAP = 0.1, 1e-3
# Any other goes stale. Real runs were within 2 cents at two weeks, and 8 at six months.
_STALE_SHARE, _STALE_GAP, _STALE_GAP_A_YEAR = 0.01, 1.5e-3, 1.5e-3
_FAR_BELOW, _FAR_ABOVE = 2.0, 4.0  # times the forward spread, for an expiry's middle strike
_MOST_NAMED = 10  # quotes that are left out
_REPAIR = Text(
    ", and repaired() removes those in strike", ', and with "repair": true removes those in strike'
)


def expiry_left_out(expiry: date, reason: str) -> PricingWarning:
    detail = f"The expiry {expiry} is left out of the surface: {reason}."
    return PricingWarning("surface_expiry_left_out", detail)


def gap_warnings(fitted: FittedExpiry) -> Iterator[PricingWarning]:
    formula = fitted.formula
    quoted, curves = map(formula.spread_of_strike, (formula.forward, formula.curve_forward))
    share, gap = abs(quoted - curves) / max(curves, NEGLIGIBLE), abs(formula.discount * formula.gap)
    is_far = share > _WIDEST_GAP_SHARE and gap > _WIDEST_GAP
    is_stale = share > _STALE_SHARE and gap > _STALE_GAP + _STALE_GAP_A_YEAR * formula.cds.start
    if is_far or (is_stale and fitted.quoted.forward_gap is None):
        detail = compose(
            "The surface's forward for {expiry} is a spread of {quoted}, and the curve's is "
            "{curves}. Check that the quotes are as recent as the curve, are on the same maturity "
            "and coupon, and have their premiums {unit}.",
            expiry=fitted.expiry,
            quoted=in_bp(quoted, 4),
            curves=in_bp(curves, 4),
            unit=Text("per unit notional", "in basis points (cents)"),
        )
        yield PricingWarning("surface_forward_far_from_curve", detail)


def strike_warnings(fitted: FittedExpiry) -> Iterator[PricingWarning]:
    """For prices that were given as spreads, the reverse, and the run of another index."""
    formula = fitted.formula
    forward = formula.spread_of_strike(formula.forward)
    spreads = [formula.spread_of_strike(node.level) for node in fitted.nodes]
    is_one_sided = not min(spreads) <= forward <= max(spreads)
    if is_one_sided and not forward / _FAR_BELOW <= median(spreads) <= forward * _FAR_ABOVE:
        detail = compose(
            "The surface's strikes for {expiry} are spreads from {lowest} to {highest}, far from "
            "the forward of {forward}. Check whether they are prices or spreads, and that the "
            "surface is this curve's.",
            expiry=fitted.expiry,
            lowest=in_bp(min(spreads), 4),
            highest=in_bp(max(spreads), 4),
            forward=in_bp(forward, 4),
        )
        yield PricingWarning(SUSPICIOUS_UNIT, detail)


def arbitrage_warning(found: Sequence[Arbitrage]) -> Warnings:
    if not found:
        return ()
    worst = max(found, key=lambda each: each.size)
    detail = compose(
        "The surface's mid premiums allow arbitrage in {count}. The largest is {size}: a {kind} "
        "at {strike} for {expiry}. {route} lists them{cure}.",
        count="one place" if len(found) == 1 else f"{len(found)} places",
        size=in_bp(worst.size, 3),
        kind=worst.kind.replace("_", " "),
        strike=describe_strike(worst.strike),
        expiry=worst.expiry,
        route=Text("FittedSurface.arbitrage", "POST /volatility/surface"),
        cure="" if all(each.kind == ArbitrageKind.CALENDAR for each in found) else _REPAIR,
    )
    return (PricingWarning("surface_arbitrage", detail),)


def shortened(warnings: Sequence[PricingWarning]) -> Warnings:
    """Name only the first few quotes that are left out, and count the rest."""
    left_out = [each for each in warnings if each.code == "surface_quote_left_out"]
    if len(left_out) <= _MOST_NAMED:
        return tuple(warnings)
    detail = f"{len(left_out) - _MOST_NAMED} more quotes are left out of the surface."
    others = [each for each in warnings if each.code != "surface_quote_left_out"]
    return (*left_out[:_MOST_NAMED], PricingWarning("surface_quote_left_out", detail), *others)


def auction_warnings(members: Members) -> Warnings:
    if not members.defaults:
        return ()
    detail = (
        "A name in the index has defaulted and awaits its auction. The surface is fitted as if "
        "its loss could still vary, and options are priced with that loss known, so their "
        "forwards and premiums will differ from the surface's."
    )
    return (PricingWarning("surface_before_auction", detail),)
