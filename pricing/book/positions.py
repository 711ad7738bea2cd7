"""The trades on one curve, each kind behind the same few questions."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pricing.book.scenarios import Scenario
from pricing.errors import PricingError
from pricing.market.bumps import Bumps
from pricing.market.market import Market
from pricing.market.risk import Risk
from pricing.models.base import Model
from pricing.numerics.arrays import Floats
from pricing.option_pricing import measure_greeks
from pricing.products.bond.contract import (
    Bond,
    BondPrice,
    bond_jump_to_default,
    bond_risk,
    price_bond,
)
from pricing.products.cds.batch import CdsBatch
from pricing.products.cds.price import (
    CdsPrice,
    batch_risk,
    jumps_to_default,
    price_batch,
    settlement_discount,
)
from pricing.products.index_option.contract import IndexOption
from pricing.products.options.contract import Option, OptionPrice, Underlyings
from pricing.products.options.greeks import Greeks, Repricer
from pricing.products.swaption.contract import Swaption


class OptionRisk(NamedTuple):
    greeks: Greeks
    cs01_buckets: Sequence[float | None]


Price = CdsPrice | OptionPrice | BondPrice


class Positions(ABC):
    """Trades that are valued together."""

    bumps: Bumps

    @abstractmethod
    def prices(self) -> Sequence[Price]: ...

    @abstractmethod
    def risks(self) -> Sequence[Risk | OptionRisk]: ...

    @abstractmethod
    def values(self, market: Market, scenario: Scenario | None = None) -> Floats:
        """Present values on a market, under whatever of the scenario is not in that market."""

    @abstractmethod
    def jumps_to_default(self, recovery: float) -> Floats:
        """The changes in value if the curve's name defaults today."""


class CdsPositions(Positions):
    def __init__(self, batch: CdsBatch, bumps: Bumps) -> None:
        self.batch, self.bumps = batch, bumps

    def prices(self) -> Sequence[Price]:
        return price_batch(self.batch, self.bumps.market)

    def risks(self) -> Sequence[Risk]:
        return batch_risk(self.batch, self.bumps)

    def values(self, market: Market, scenario: Scenario | None = None) -> Floats:
        cash = self.batch.clean_upfronts(market) - self.batch.accrued(market)[1]
        return cash * settlement_discount(market)

    def jumps_to_default(self, recovery: float) -> Floats:
        return jumps_to_default(self.batch, self.bumps.market, recovery)


class BondPosition(Positions):
    def __init__(self, bond: Bond, bumps: Bumps) -> None:
        self.bond, self.bumps = bond.on(bumps.market), bumps

    def prices(self) -> Sequence[Price]:
        return [price_bond(self.bond, self.bumps.market)]

    def risks(self) -> Sequence[Risk]:
        return [bond_risk(self.bond, self.bumps.market, bumps=self.bumps)]

    def values(self, market: Market, scenario: Scenario | None = None) -> Floats:
        return np.array([price_bond(self.bond, market).present_value])

    def jumps_to_default(self, recovery: float) -> Floats:
        return np.array([bond_jump_to_default(self.bond, self.bumps.market, recovery)])


class OptionPosition(Positions):
    def __init__(
        self, option: Option, model: Model, bumps: Bumps, underlyings: Underlyings
    ) -> None:
        self.option, self.model, self.bumps, self.underlyings = option, model, bumps, underlyings
        self.repricer = Repricer(option, model, bumps, underlyings)

    def prices(self) -> Sequence[Price]:
        price = self.option.price(self.bumps.market, self.model, self.underlyings)
        self.repricer.remember(price.present_value)
        return [price]

    def risks(self) -> Sequence[OptionRisk]:
        buckets = self.repricer.cs01_buckets()
        return [OptionRisk(measure_greeks(self.repricer), buckets)]

    def values(self, market: Market, scenario: Scenario | None = None) -> Floats:
        if scenario is None:
            return np.array([self.repricer.value(market)])
        option = self.option.following(self.bumps.market, market, scenario.with_common_shocks)
        model = (
            self.repricer.more_volatile(scenario.volatility) if scenario.volatility else self.model
        )
        if isinstance(option, IndexOption):
            hit = [
                i
                for i, each in enumerate(option.constituents)
                if any(name in scenario.defaults for name in each.names)
            ]
            if hit:
                premium = option.after_defaults(market, model, hit)
                return np.array([option.signed_notional * premium])
        return np.array([self.repricer.value_of(option, market, model)])

    def jumps_to_default(self, recovery: float) -> Floats:
        option, market = self.option, self.bumps.market
        if not isinstance(option, Swaption):
            raise PricingError(
                "An index's curve cannot default as one name. Give the option constituents, and "
                "name one of those."
            )
        premium = option.after_default(market, self.model, recovery=recovery)
        return option.signed_notional * premium - self.values(market)
