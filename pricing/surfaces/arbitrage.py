"""Naming and sizing the arbitrage in a surface's quotes."""

from collections.abc import Iterator
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from pricing.models.base import PAYER, RECEIVER
from pricing.products.options.strikes import Strike
from pricing.surfaces.smile import NEGLIGIBLE, Smile

LEAST_ARBITRAGE = 1e-8
"""Per unit notional: ten cents on ten million. Volatilities rounded to 8 digits stay below it."""


class ArbitrageKind(StrEnum):
    """The ways in which a surface's premiums can allow an arbitrage."""

    BUTTERFLY = "butterfly"
    """The premium is above the line between its neighbours'."""
    PAYER_SPREAD = "payer_spread"
    """The payer is worth more than the one that is next nearer to the money."""
    RECEIVER_SPREAD = "receiver_spread"
    """The same for the receiver."""
    WING = "wing"
    """The last premium falls too slowly to reach zero at any strike that can be exercised."""
    PARITY = "parity"
    """Payer less receiver misses the expiry's forward, by more than bid and ask allow."""
    CALENDAR = "calendar"
    """The option is worth less than the earlier expiry's, equally far from the forward."""


class Arbitrage(NamedTuple):
    """A premium on a surface that allows a riskless profit."""

    kind: ArbitrageKind
    """Which rule it breaks."""
    expiry: date
    """The expiry of the quote."""
    strike: Strike
    """The strike of the quote."""
    size: float
    """How far this strike's premium must move to end it, per unit notional."""


class Violation(NamedTuple):
    """An arbitrage at one of a smile's strikes."""

    kind: ArbitrageKind
    node: int
    size: float


def strike_violations(smile: Smile, least: float = LEAST_ARBITRAGE) -> list[Violation]:
    discount = smile.formula.discount
    return [
        Violation(kind, node, discount * excess)
        for kind, node, excess in _excesses(smile)
        if discount * excess > least
    ]


def calendar_violations(earlier: Smile, later: Smile) -> list[Violation]:
    """At the later smile's strikes, where the earlier one is quoted too."""
    violations = []
    for node, strike in enumerate(later.strikes):
        same_distance = strike - later.formula.forward + earlier.formula.forward
        if earlier.strikes[0] <= same_distance <= earlier.strikes[-1]:
            fall = earlier.time_value(same_distance) - later.time_values[node]
            if (size := later.formula.discount * fall) > LEAST_ARBITRAGE:
                violations.append(Violation(ArbitrageKind.CALENDAR, node, size))
    return violations


def _excesses(smile: Smile) -> Iterator[tuple[ArbitrageKind, int, float]]:
    """For each condition on a smile, by how much a premium is too high for it."""
    strikes, count = smile.strikes, len(smile.strikes)
    payers, receivers = (
        [smile.value_at(side, i) for i in range(count)] for side in (PAYER, RECEIVER)
    )
    for i in range(1, count - 1):
        share = (strikes[i] - strikes[i - 1]) / (strikes[i + 1] - strikes[i - 1])
        line = payers[i - 1] + share * (payers[i + 1] - payers[i - 1])
        yield ArbitrageKind.BUTTERFLY, i, payers[i] - line
    for i in range(1, count):
        yield ArbitrageKind.PAYER_SPREAD, i, payers[i] - payers[i - 1]
        yield ArbitrageKind.RECEIVER_SPREAD, i - 1, receivers[i - 1] - receivers[i]
    for side, values in ((PAYER, payers), (RECEIVER, receivers)):
        end = smile.end(side)
        inner = end - int(side)
        # A wing that rises has been named as a spread already.
        if count > 1 and NEGLIGIBLE < values[end] <= values[inner] + LEAST_ARBITRAGE:
            fall = smile.least_decay(side) * abs(strikes[end] - strikes[inner])
            yield ArbitrageKind.WING, end, values[end] - values[inner] / (1 + fall)
