"""From one expiry's quotes to its forward and its smile."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from pricing.errors import PricingError, PricingWarning, Warnings
from pricing.lazy import lazy
from pricing.models.base import PAYER, RECEIVER
from pricing.products.options.strikes import SpreadStrike, Strike, UpfrontStrike
from pricing.supervision import checkpoint
from pricing.surfaces.arbitrage import Arbitrage, ArbitrageKind, Violation, strike_violations
from pricing.surfaces.formulas import Formula
from pricing.surfaces.parity import Parity, fit_parity
from pricing.surfaces.quotes import BidAsk, SurfaceExpiry, SurfaceQuote, describe_strike
from pricing.surfaces.repair import repaired
from pricing.surfaces.smile import NEGLIGIBLE, Smile
from pricing.wording import Text, compose, in_bp

SIDES = {"payer": PAYER, "receiver": RECEIVER}
_ROUNDING = 1e-4  # two premiums in whole cents can miss parity by this much
_SAME_STRIKE = 1e-9
_FIRST_GUESS = 0.5


class ForwardSource(StrEnum):
    GIVEN = "given"
    PARITY = "parity"
    CURVE = "curve"


class Node(NamedTuple):
    """A strike that the smile passes through."""

    level: float
    strike: Strike
    volatility: float
    band: BidAsk | None
    """Bid and ask as time values, if the quote has them."""


@dataclass(frozen=True, kw_only=True, eq=False)
class FittedExpiry:
    quoted: SurfaceExpiry
    formula: Formula
    forward_source: ForwardSource
    nodes: Sequence[Node]
    """By rising level. Empty if no quote gives a volatility."""
    parity_arbitrage: Sequence[Arbitrage]
    warnings: Warnings
    repair_moves: Sequence[float] = ()
    """What a repair added to each node's premiums, per unit notional."""

    @property
    def expiry(self) -> date:
        return self.quoted.expiry

    @lazy
    def smile(self) -> Smile:
        return _smile(self.formula, self.nodes)

    @lazy
    def strike_arbitrage(self) -> list[Arbitrage]:
        return self.named(strike_violations(self.smile))

    def named(self, violations: Sequence[Violation]) -> list[Arbitrage]:
        return [
            Arbitrage(kind, self.expiry, self.nodes[node].strike, size)
            for kind, node, size in violations
        ]

    def repaired(self) -> "FittedExpiry":
        """One forward and one time value for each strike leave no arbitrage in parity either."""
        if not strike_violations(self.smile, NEGLIGIBLE):
            return replace(self, parity_arbitrage=())
        values, discount = self.smile.time_values, self.formula.discount
        bands = [node.band or BidAsk(value, value) for node, value in zip(self.nodes, values)]
        smile = repaired(self.smile, bands)
        return replace(
            self,
            nodes=[n._replace(volatility=new) for n, new in zip(self.nodes, smile.volatilities)],
            parity_arbitrage=(),
            repair_moves=[discount * (new - old) for new, old in zip(smile.time_values, values)],
        )


def fit_expiry(quoted: SurfaceExpiry, on_the_curve: Formula) -> FittedExpiry:
    """A quote that cannot be used is left out with a warning. The others stand."""
    fitter = _Fitter(quoted, on_the_curve)
    nodes = fitter.nodes()
    return FittedExpiry(
        quoted=quoted,
        formula=fitter.formula,
        forward_source=fitter.forward_source,
        nodes=nodes,
        parity_arbitrage=list(fitter.parity_arbitrage()),
        warnings=tuple(fitter.warnings),
    )


class _Strike(NamedTuple):
    """What is quoted at one strike, with premiums divided by the formula's discount."""

    level: float
    strike: Strike
    volatility: float | None
    premiums: dict[str, BidAsk]


class _Fitter:
    def __init__(self, quoted: SurfaceExpiry, on_the_curve: Formula) -> None:
        self.quoted, self.formula = quoted, on_the_curve
        self.warnings: list[PricingWarning] = []
        self.strikes = self._by_strike()
        self.parity = self._parity()
        forward, self.forward_source = self._forward()
        self.formula = replace(on_the_curve, gap=forward - on_the_curve.forward)
        for quote in self.strikes:
            self._drop_below_intrinsic(quote)

    def nodes(self) -> list[Node]:
        nodes: list[Node] = []
        without_a_mid = []
        for quote in self.strikes:
            checkpoint()
            if quote.volatility is not None:
                nodes.append(Node(quote.level, quote.strike, quote.volatility, None))
            elif (time_value := self._mid_time_value(quote)) is None:
                without_a_mid.append(quote)
            else:
                guess = nodes[-1].volatility if nodes else _FIRST_GUESS
                nodes += self._node(quote, time_value, guess)
        return self._within_bounds(nodes, without_a_mid) if nodes else nodes

    def parity_arbitrage(self) -> Iterator[Arbitrage]:
        for quote in self.strikes:
            if len(quote.premiums) == len(SIDES):
                bids, asks = zip(*self._bands(quote))
                if (size := self.formula.discount * (max(bids) - min(asks))) > _ROUNDING:
                    yield Arbitrage(ArbitrageKind.PARITY, self.quoted.expiry, quote.strike, size)

    def _by_strike(self) -> list[_Strike]:
        """A strike's payer and receiver may come in separate quotes."""
        strikes: list[_Strike] = []
        usable = (each for quote in self.quoted.quotes for each in self._usable(quote))
        for quote in sorted(usable, key=lambda each: each.level):
            last = strikes[-1] if strikes else None
            if last is None or quote.level - last.level > _SAME_STRIKE:
                strikes.append(quote)
            elif (
                last.premiums and quote.premiums and last.premiums.keys().isdisjoint(quote.premiums)
            ):
                last.premiums.update(quote.premiums)
            elif (quote.volatility, quote.premiums) != (last.volatility, last.premiums):
                self._leave_out("second quote", quote.strike, "the strike is quoted twice")
        return strikes

    def _usable(self, quote: SurfaceQuote) -> Iterator[_Strike]:
        formula = self.formula
        try:
            level = formula.level(quote.strike)
        except PricingError as error:
            if error.path != ("strike",):
                raise
            level = math.inf
        if not formula.reaches(level):
            reason = "no spread gives that strike with this coupon and recovery"
            self._leave_out("quote", quote.strike, reason)
            return
        premiums = {}
        for side, (bid, ask) in quote.premiums.items():
            if bid <= ask:
                premiums[side] = BidAsk(bid / formula.discount, ask / formula.discount)
            else:
                template = "it is crossed, with a bid of {bid} above an ask of {ask}"
                reason = compose(template, bid=in_bp(bid, 6), ask=in_bp(ask, 6))
                self._leave_out(side, quote.strike, reason)
        if premiums or quote.volatility is not None:
            yield _Strike(level, quote.strike, quote.volatility, premiums)

    def _parity(self) -> Parity | None:
        formula, pairs = self.formula, {}
        for quote in self.strikes:
            payer, receiver = (quote.premiums.get(side, BidAsk()).mid for side in SIDES)
            if payer and receiver and formula.reaches(quote.level + payer - receiver):
                pairs[quote.level] = payer - receiver
        if not pairs:
            return None
        differences, unit = list(pairs.values()), 1 / formula.discount
        return fit_parity(list(pairs), differences, curve_forward=formula.forward, unit=unit)

    def _forward(self) -> tuple[float, ForwardSource]:
        given = self._given_forward()
        if given is not None:
            forward, source = given, ForwardSource.GIVEN
        elif self.parity is not None:
            forward, source = self.parity.forward, ForwardSource.PARITY
        else:
            forward, source = self.formula.forward, ForwardSource.CURVE
        if not self.formula.reaches(forward):
            raise PricingError(
                f"No spread gives the forward of the expiry {self.quoted.expiry} with this coupon "
                "and recovery. Check its unit: a forward price is per 100."
            )
        return forward, source

    def _given_forward(self) -> float | None:
        quoted, formula = self.quoted, self.formula
        if quoted.forward_price is not None:
            return formula.level(UpfrontStrike(1 - quoted.forward_price / 100))
        if quoted.at_the_money_spread is not None:
            return formula.level(SpreadStrike(quoted.at_the_money_spread))
        if quoted.forward_gap is not None:
            return formula.forward - quoted.forward_gap / formula.upfront_per_unit
        return None

    def _drop_below_intrinsic(self, quote: _Strike) -> None:
        for side, premium in list(quote.premiums.items()):
            intrinsic, discount = (
                self.formula.intrinsic(SIDES[side], quote.level),
                self.formula.discount,
            )
            if premium.ask < intrinsic - NEGLIGIBLE:
                del quote.premiums[side]
                reason = compose(
                    "its premium of {premium} is below its intrinsic value of {intrinsic}",
                    premium=in_bp(discount * premium.ask, 6),
                    intrinsic=in_bp(discount * intrinsic, 6),
                )
                self._leave_out(side, quote.strike, reason)

    def _bands(self, quote: _Strike) -> list[BidAsk]:
        """Each side's bid and ask as time values, the side that is out of the money first."""
        bands = []
        for side, premium in self._out_of_the_money_first(quote):
            intrinsic = self.formula.intrinsic(side, quote.level)
            bands.append(BidAsk(premium.bid - intrinsic, premium.ask - intrinsic))
        return bands

    def _out_of_the_money_first(self, quote: _Strike) -> list[tuple[float, BidAsk]]:
        sides = [(SIDES[side], premium) for side, premium in quote.premiums.items()]
        return sorted(sides, key=lambda pair: self.formula.intrinsic(pair[0], quote.level))

    def _band(self, quote: _Strike) -> BidAsk:
        """What both sides allow or, if they disagree, what the side out of the money does."""
        bands = self._bands(quote) or [BidAsk()]
        bids, asks = zip(*bands)
        return BidAsk(max(bids), min(asks)) if max(bids) <= min(asks) else bands[0]

    def _mid_time_value(self, quote: _Strike) -> float | None:
        for side, premium in self._out_of_the_money_first(quote):
            if premium.mid is not None:
                intrinsic, band = self.formula.intrinsic(side, quote.level), self._band(quote)
                if intrinsic and self.parity:
                    intrinsic = self.parity.intrinsic(side, quote.level)
                time_value = min(max(premium.mid - intrinsic, band.bid), band.ask)
                return time_value if time_value > NEGLIGIBLE else None
        return None

    def _node(self, quote: _Strike, time_value: float, guess: float) -> list[Node]:
        volatility = self.formula.volatility(quote.level, time_value, guess)
        if volatility is None:
            unit = Text("per unit notional", "in basis points of notional")
            reason = compose("no volatility gives its premium. Check that it is {unit}", unit=unit)
            self._leave_out("quote", quote.strike, reason)
            return []
        return [Node(quote.level, quote.strike, volatility, self._band(quote))]

    def _within_bounds(self, nodes: list[Node], without_a_mid: list[_Strike]) -> list[Node]:
        """A quote without a mid only bounds the smile. It joins where the smile would break it."""
        smile = _smile(self.formula, nodes)
        for quote in sorted(without_a_mid, key=lambda each: abs(each.level - self.formula.forward)):
            checkpoint()
            band, read = self._band(quote), smile.time_value(quote.level)
            allowed = min(max(read, band.bid), band.ask)
            if allowed != read and allowed > NEGLIGIBLE:
                joined = self._node(quote, allowed, _FIRST_GUESS)
                nodes = sorted(nodes + joined, key=lambda node: node.level)
                smile = _smile(self.formula, nodes)
        return nodes

    def _leave_out(self, what: str, strike: Strike, reason: str) -> None:
        detail = compose(
            "The {what} at {strike} for {expiry} is left out of the surface: {reason}.",
            what=what,
            strike=describe_strike(strike),
            expiry=self.quoted.expiry,
            reason=reason,
        )
        self.warnings.append(PricingWarning("surface_quote_left_out", detail))


def _smile(formula: Formula, nodes: Sequence[Node]) -> Smile:
    return Smile(formula, [node.level for node in nodes], [node.volatility for node in nodes])
