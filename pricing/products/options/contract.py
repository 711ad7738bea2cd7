"""The terms of an option on a CDS, and what it becomes on a market."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple, Self, TypeVar

from pricing.arguments import as_choice, require_number, set_fields
from pricing.dates.expiries import as_expiry
from pricing.dates.reading import as_date, as_maturity
from pricing.dates.tenors import Maturity, cds_maturity
from pricing.errors import (
    PricingError,
    PricingWarning,
    Warnings,
    require,
    require_finite,
    require_within,
)
from pricing.legs.annuity_table import annuity_at
from pricing.legs.forward import ForwardCds
from pricing.legs.integrals import Legs
from pricing.market.market import Market
from pricing.models.base import Model, SpreadModel
from pricing.products.cds.contract import SIGNS, STANDARD_NOTIONAL, Side
from pricing.products.options.strikes import (
    OptionType,
    SpreadStrike,
    Strike,
    UpfrontStrike,
    as_option_type,
)
from pricing.products.options.underlyings import Underlyings
from pricing.wording import Text, compose


class Delivery(NamedTuple):
    """What a payer who exercises gets and pays, per unit of the option's notional."""

    factor: float
    strike_upfront: float
    realised_loss: float
    is_payers: bool
    """Whether it is the payer, and not the receiver, that gains by exercise."""


class Resolved(ABC):
    """An option on one market, waiting for a model."""

    underlying: ForwardCds
    coupon: float
    upfront: float
    """The strike, as the clean upfront paid on exercise."""

    @abstractmethod
    def premium(self, model: Model) -> float:
        """Today's value per unit notional."""

    @abstractmethod
    def term_warnings(self) -> Warnings:
        """About terms that were probably meant otherwise, whatever the model."""

    @property
    def delivery(self) -> Delivery:
        gain = self.underlying.at_the_money_upfront(self.coupon) - self.upfront
        return Delivery(
            factor=1.0, strike_upfront=self.upfront, realised_loss=0.0, is_payers=gain > 0
        )

    def bound(self, model: SpreadModel) -> SpreadModel:
        underlying = self.underlying
        return model.for_contract(
            forward=underlying.par_spread,
            expiry=underlying.start,
            annuity_at=lambda spread: annuity_at(underlying.annuity_table, spread),
        )


@dataclass(frozen=True, kw_only=True)
class OptionPrice:
    """An option's premium, and the forward CDS that it was valued on."""

    premium: float
    """An amount, on the valuation date. It is never negative."""
    unit_premium: float
    """The premium per unit notional."""
    present_value: float
    """The premium, negative for a seller."""
    forward_spread: float
    """The par spread of the CDS that starts at expiry."""
    risky_annuity: float
    """That CDS's clean annuity on the valuation date, per unit notional."""
    survival_probability: float
    """To expiry."""
    discount_factor: float
    """To the cash settlement of an exercise at expiry."""
    time_to_expiry: float
    """In years of 365 days."""
    strike_upfront: float
    """The strike as a clean upfront, per unit notional."""
    front_end_protection: float
    """An amount. For one name, the part of the premium that comes from default before expiry; for
    an index, the losses expected by then."""
    maturity: date
    """Of the CDS."""
    black_equivalent_volatility: float | None
    """The volatility at which `Black` gives the same premium. None if none does, or with early
    exercise."""
    warnings: tuple[PricingWarning, ...]
    """About the terms or the model."""


Price = TypeVar("Price", bound=OptionPrice)


@dataclass(frozen=True, kw_only=True)
class Option(ABC):
    """Exercise delivers the standard contract traded on that day.

    Without a `coupon` the strike is a spread that becomes the coupon, as before 2009.
    """

    option_type: OptionType
    """With a `PriceStrike`, also `"put"` for a payer and `"call"` for a receiver."""
    expiry: date
    """Or a month, such as `"2027-03"` or `"Mar27"`, for its third Wednesday."""
    maturity: Maturity
    """A tenor counts from expiry."""
    strike: Strike
    """A `SpreadStrike`, a `PriceStrike` or an `UpfrontStrike`."""
    coupon: float | None = None
    """Of the CDS, as a decimal. A named index gives it; on a single name without one, the strike
    becomes the coupon."""
    notional: float = STANDARD_NOTIONAL
    """An amount."""
    side: Side = Side.BUY
    """Whether the option is bought or sold."""
    legs: Legs = Legs.STANDARD
    """What a default pays in the CDS, and when."""
    forward_gap: float = 0.0
    """The market's forward price less the curve's, per unit notional. A surface sets it."""
    trade_date: date | None = None
    """With it, an option that has expired is worth 0 in a book. On an index, the curve's defaults
    after this day count as realised losses."""
    traded_unit_premium: float | None = None
    """What the buyer paid, per unit notional."""
    exercise_value: float | None = None
    """Once it has expired: the amount that was answered on its expiry day. 0 if it lapsed."""

    def __post_init__(self) -> None:
        set_fields(
            self,
            option_type=as_option_type(self.option_type, self.strike),
            expiry=as_expiry(self.expiry, "expiry"),
            maturity=as_maturity(self.maturity, "maturity"),
            side=as_choice(self.side, Side, "side"),
            legs=as_choice(self.legs, Legs, "legs"),
        )
        require_number(self.notional, "notional")
        if self.trade_date is not None or self.exercise_value or self.traded_unit_premium:
            self._check_life()
        require(
            isinstance(self.strike, Strike),
            "strike must be a SpreadStrike, an UpfrontStrike or a PriceStrike, such as "
            "SpreadStrike(0.0125).",
            "strike",
        )

    def _check_life(self) -> None:
        if self.trade_date is not None:
            set_fields(self, trade_date=as_date(self.trade_date, "trade_date"))
            detail = f"trade_date {self.trade_date} is after the option's expiry {self.expiry}."
            require(self.trade_date <= self.expiry, detail, "trade_date")
        if self.traded_unit_premium is not None:
            require_number(self.traded_unit_premium, "traded_unit_premium")
            require_within(self.traded_unit_premium, 0, math.inf, "traded_unit_premium")
        if self.exercise_value is not None:
            require_number(self.exercise_value, "exercise_value")
            require(
                self.exercise_value >= 0 or self.side is Side.SELL,
                "A bought option's exercise_value cannot be negative. Check its side.",
                "exercise_value",
            )

    @abstractmethod
    def resolve(self, market: Market, underlyings: Underlyings) -> Resolved: ...

    @abstractmethod
    def price(self, market: Market, model: Model, underlyings: Underlyings) -> OptionPrice: ...

    def on(self, market: Market) -> Self:
        """These terms, with any that were left to the curve filled in."""
        return self

    def held_to(self, market: Market, later: Market) -> Self:
        """These terms, filled in on `market`, after whatever has happened by the later one."""
        return self

    def time_warnings(self, today: date, later: date) -> Warnings:
        """About what is assumed when this option is held from today to a later day."""
        return ()

    def expiring_on(self, day: date, market: Market) -> Self:
        """The same strike and underlying, to be exercised on that day at the curve's own price."""
        return replace(self, expiry=day, maturity=self.maturity_date(market))

    @property
    def signed_notional(self) -> float:
        return SIGNS[self.side] * self.notional

    @property
    def running_coupon(self) -> float:
        if self.coupon is not None:
            return self.coupon
        if isinstance(self.strike, SpreadStrike):
            return self.strike.spread
        raise coupon_needed("An upfront or price strike")

    def maturity_date(self, market: Market) -> date:
        if self.expiry < market.valuation_date:
            raise PricingError(
                f"The option expired on {self.expiry}, before the valuation date "
                f"{market.valuation_date}.",
                "expiry",
            )
        if isinstance(self.maturity, date) and self.maturity <= self.expiry:
            raise PricingError(
                f"expiry {self.expiry} must be before the CDS's maturity {self.maturity}.", "expiry"
            )
        return cds_maturity(self.maturity, self.expiry)

    def gap_before_expiry(self, underlying: ForwardCds) -> float:
        """On the day of expiry the forward is the curve's own price."""
        return self.forward_gap if underlying.start > 0 else 0.0

    def strike_upfront(self, underlying: ForwardCds) -> float:
        if isinstance(self.strike, UpfrontStrike):
            return self.strike.upfront
        if self.coupon is None:
            return 0.0
        return underlying.upfront_at(self.strike.spread, coupon=self.coupon)

    def price_as(
        self, kind: type[Price], resolved: Resolved, unit_premium: float, **own_fields: object
    ) -> Price:
        """Adds the fields that are found in the same way for every kind of option."""
        require_finite(unit_premium)
        underlying = resolved.underlying
        # A frozen dataclass's constructor makes a call for each field, a tenth of a ladder's time.
        price = object.__new__(kind)
        vars(price).update(
            premium=self.notional * unit_premium,
            unit_premium=unit_premium,
            present_value=self.signed_notional * unit_premium + 0.0,
            forward_spread=underlying.par_spread,
            risky_annuity=underlying.annuity,
            survival_probability=underlying.survival_probability,
            discount_factor=underlying.discount_factor,
            time_to_expiry=underlying.start,
            strike_upfront=resolved.upfront,
        )
        vars(price).update(own_fields)
        return price


def coupon_needed(subject: str) -> PricingError:
    field, usual = Text("coupon", "coupon_bp"), Text("0.01 or 0.05", "100 or 500")
    template = "{subject} needs the coupon of the underlying: give {field}, usually {usual}."
    return PricingError(compose(template, subject=subject, field=field, usual=usual), field)
