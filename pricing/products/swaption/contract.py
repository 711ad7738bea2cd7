"""A single-name CDS option: its terms, and its price under any model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple, Self

from pricing.arguments import as_choice, set_fields
from pricing.dates.reading import as_date
from pricing.dates.tenors import TENOR_FIELD
from pricing.errors import PricingError, PricingWarning, Warnings, require
from pricing.exercise.rights import ExerciseModel, ExerciseRights, ExerciseValue
from pricing.legs.schedule import END
from pricing.market.market import Market
from pricing.market.points import FlatHazard
from pricing.market.shifts import with_credit
from pricing.models.base import PAYER, RECEIVER, Model, SpreadModel
from pricing.products.cds.contract import Cds
from pricing.products.cds.functions import cds_cashflows
from pricing.products.options.checks import strike_warnings
from pricing.products.options.contract import Option, OptionPrice, Resolved
from pricing.products.options.implied import black_equivalent
from pricing.products.options.strikes import OptionType
from pricing.products.options.underlyings import Underlyings
from pricing.products.swaption.european import AnnuityFunction, EuropeanPayoff, Hedge, ParityRepair
from pricing.units import coupon_warnings
from pricing.wording import Text, compose

_SIGNS = {
    OptionType.PAYER: (PAYER,),
    OptionType.RECEIVER: (RECEIVER,),
    OptionType.STRADDLE: (PAYER, RECEIVER),
}
_NEAR_THE_LOSS = 0.9
_FEWEST_AMERICAN_GAPS = 8
_WEEK = timedelta(days=7)


@dataclass(frozen=True)
class Bermudan:
    """Exercise on these dates and at expiry. Dates that have passed are ignored."""

    dates: Sequence[date]
    """The days on which it may be exercised."""

    def __post_init__(self) -> None:
        set_fields(self, dates=[as_date(day, "dates", i) for i, day in enumerate(self.dates)])


@dataclass(frozen=True)
class American:
    """Exercise from `first_date` to expiry, on the dates that the model uses for that."""

    first_date: date
    """The first day on which it may be exercised."""

    def __post_init__(self) -> None:
        set_fields(self, first_date=as_date(self.first_date, "first_date"))


class ExerciseDate(NamedTuple):
    """One of the dates on which an option may be exercised."""

    date: date
    """The day of exercise."""
    strike_upfront: float
    """The clean upfront that the buyer of protection then pays, per unit notional."""
    european_unit_premium: float
    """The premium if this were the only date, per unit notional."""


@dataclass(frozen=True, kw_only=True)
class SwaptionPrice(OptionPrice):
    """What `price_option` answers for a `Swaption`."""

    coupon: float
    """Of the CDS that is delivered."""
    at_the_money_upfront: float
    """The strike upfront at which the knock-out payer and receiver are worth the same."""
    hedge: Hedge | None = None
    """The replicating portfolio, under a spread model."""
    annuity_scale: float | None = None
    """Under a spread model: the factor on the annuity function that keeps parity."""
    standard_error: float | None = None
    """Of `unit_premium`, from a simulation."""
    exercise_dates: Sequence[ExerciseDate] = ()
    """With early exercise: the dates that were used."""


@dataclass(frozen=True, kw_only=True)
class Swaption(Option):
    """An option to buy or sell protection on one name."""

    knock_out: bool = True
    """Whether a default before exercise cancels the option."""
    annuity_function: AnnuityFunction = AnnuityFunction.EXACT
    """For a strike with an upfront: the annuity at expiry, as a function of the spread."""
    parity_repair: ParityRepair = ParityRepair.SCALE
    """How that function is made to agree with today's annuity."""
    exercise: Bermudan | American | None = None
    """A `Bermudan` or an `American`. By default the option is European."""

    def __post_init__(self) -> None:
        super().__post_init__()
        set_fields(
            self,
            annuity_function=as_choice(self.annuity_function, AnnuityFunction, "annuity_function"),
            parity_repair=as_choice(self.parity_repair, ParityRepair, "parity_repair"),
        )
        # The text "false" and a missing cell's NaN would both count as true.
        require(self.knock_out in (True, False), "knock_out must be True or False.", "knock_out")

    def time_warnings(self, today: date, later: date) -> Warnings:
        dates = self.exercise.dates if isinstance(self.exercise, Bermudan) else ()
        if not (passed := [day for day in dates if today <= day < min(later, self.expiry)]):
            return ()
        detail = (
            f"As time passes to {later}, the option is taken not to be exercised on {min(passed)}. "
            "If exercise was worth more than waiting, that shows as a loss."
        )
        return (PricingWarning("exercise_date_passed", detail),)

    def resolve(self, market: Market, underlyings: Underlyings) -> "ResolvedSwaption":
        return ResolvedSwaption(self, market, underlyings)

    def price(self, market: Market, model: Model, underlyings: Underlyings) -> SwaptionPrice:
        resolved = self.resolve(market, underlyings)
        cds, payoff = resolved.underlying, resolved.european
        hedge = scale = standard_error = None
        dates: list[ExerciseDate] = []
        if isinstance(model, ExerciseModel):
            days, rights, value = resolved.exercised(model)
            premium, standard_error, warnings = value.premium, value.standard_error, value.warnings
            if isinstance(self.exercise, American):
                warnings += _spacing_warnings(days)
            dates = list(map(ExerciseDate, days, rights.upfronts, value.europeans.tolist()))
        else:
            law = resolved.spread_model(model)
            strip = payoff.strip(law)
            premium, scale = payoff.values(strip).pick(self.option_type), strip.annuity_scale
            hedge = payoff.hedge(law, strip, self.option_type, coupon=resolved.coupon)
            warnings = law.warnings(cds.par_spread, cds.start) + _upfront_warnings(payoff)
            warnings += law.strike_warnings(
                forward=cds.par_spread, strike=float(strip.calls[0, 0]), expiry=cds.start
            )
            warnings += payoff.bound_warnings(strip, self.option_type)
        return self.price_as(
            SwaptionPrice,
            resolved,
            premium,
            front_end_protection=self.notional * payoff.front_end_protection.pick(self.option_type),
            maturity=resolved.maturity,
            black_equivalent_volatility=black_equivalent(resolved, model, premium),
            warnings=resolved.term_warnings() + warnings,
            coupon=resolved.coupon,
            at_the_money_upfront=cds.at_the_money_upfront(resolved.coupon),
            hedge=hedge,
            annuity_scale=scale,
            standard_error=standard_error,
            exercise_dates=dates,
        )

    def expiring_on(self, day: date, market: Market) -> Self:
        return replace(super().expiring_on(day, market), exercise=None)

    def rough_exercise_count(self, market: Market, model: ExerciseModel) -> float:
        """For an estimate of cost."""
        if not isinstance(self.exercise, American):
            return 1 + (len(self.exercise.dates) if self.exercise else 0)
        window = market.years_to(self.expiry) - max(market.years_to(self.exercise.first_date), 0)
        return 1 + max(window, 0) * model.american_dates_a_year

    def after_default(self, market: Market, model: Model, *, recovery: float) -> float:
        """The premium per unit notional if the name defaults today."""
        if market.past_default is not None:  # its curve is gone, and only discounting is needed
            market = with_credit(market, FlatHazard(0.0), recovery=None)
        resolved = self.resolve(market, Underlyings())
        exercise_model = model if isinstance(model, ExerciseModel) else None
        rights = resolved.rights(resolved.exercise_dates(exercise_model))
        signs = _SIGNS[self.option_type]
        return sum(float(rights.on_default(sign, loss=1 - recovery).max()) for sign in signs)


class ResolvedSwaption(Resolved):
    def __init__(self, option: Swaption, market: Market, underlyings: Underlyings) -> None:
        if market.index is not None:
            detail = compose(
                "This curve is an index's, which no default knocks out. Price it as {how}.",
                how=Text("an IndexOption", "an index_swaption"),
            )
            raise PricingError(detail, "curve")
        self.option, self.market, self.underlyings = option, market, underlyings
        self.maturity = option.maturity_date(market)
        self.coupon = option.running_coupon
        cds = underlyings.get(market, option.expiry, self.maturity, option.legs)
        self.underlying = cds.with_upfront_moved(-option.gap_before_expiry(cds))
        self.upfront = option.strike_upfront(cds)
        self.european = EuropeanPayoff(
            underlying=self.underlying,
            coupon=self.coupon,
            upfront=self.upfront,
            knock_out=option.knock_out,
            annuity_function=option.annuity_function,
            parity_repair=option.parity_repair,
        )

    def premium(self, model: Model) -> float:
        if isinstance(model, ExerciseModel):
            return self.exercised(model)[2].premium
        strip = self.european.strip(self.spread_model(model))
        return self.european.values(strip).pick(self.option.option_type)

    def term_warnings(self) -> tuple[PricingWarning, ...]:
        cds, coupon = self.underlying, self.option.coupon
        return coupon_warnings(coupon) + strike_warnings(
            self.option.strike,
            cds,
            coupon=coupon,
            forward_spread=cds.par_spread,
            forward_upfront=cds.at_the_money_upfront(self.coupon),
        )

    def spread_model(self, model: Model) -> SpreadModel:
        if not isinstance(model, SpreadModel) or len(self.exercise_dates(None)) > 1:
            detail = compose(
                "This model gives the spread on one date only, so it cannot value early exercise. "
                "Use {models}.",
                models=Text("CirPlusPlus or MarketModel", "cir_plus_plus or market_model"),
            )
            raise PricingError(detail, "model")
        return self.bound(model)

    def exercised(self, model: ExerciseModel) -> tuple[list[date], ExerciseRights, ExerciseValue]:
        days = self.exercise_dates(model)
        rights = self.rights(days)
        return days, rights, model.value(rights, _SIGNS[self.option.option_type])

    def rights(self, days: Sequence[date]) -> ExerciseRights:
        market, option = self.market, self.option
        underlyings = [
            self.underlyings.get(market, day, self.maturity, option.legs) for day in days
        ]
        spot = market.schedule(trade_date=market.valuation_date, maturity=self.maturity)
        return ExerciseRights(
            underlyings=underlyings,
            upfronts=[option.strike_upfront(underlying) for underlying in underlyings],
            coupon=self.coupon,
            knock_out=option.knock_out,
            period_ends=spot[1:, END].copy(),
            has_added_dates=len(days) > len(self.exercise_dates(None)),
        )

    def exercise_dates(self, model: ExerciseModel | None) -> list[date]:
        """Without a model, an American has only the dates that every model uses."""
        exercise, expiry = self.option.exercise, self.option.expiry
        if exercise is None:
            return [expiry]
        require(
            isinstance(self.option.maturity, date),
            Text(
                "With early exercise the CDS's maturity is fixed: give a date, not a tenor.",
                "With early exercise the CDS's maturity is fixed: give maturity in place of tenor.",
            ),
            TENOR_FIELD,
        )
        today = self.market.valuation_date
        if isinstance(exercise, Bermudan):
            days, field = list(exercise.dates), "dates"
        else:
            first = max(exercise.first_date, today)
            days, field = [first], "first_date"
            flows = cds_cashflows(Cds(maturity=self.maturity, coupon=0.0), self.market)
            days += [flow.pay_date for flow in flows if first < flow.pay_date < expiry]
            if model is not None and first < expiry:
                days += model.american_dates([*days, expiry], today=today, maturity=self.maturity)
        require(
            max(days, default=expiry) <= expiry,
            f"{max(days, default=expiry)} is after expiry {expiry}, the last exercise date.",
            "exercise",
            field,
        )
        return sorted({expiry, *(day for day in days if day >= today)})


def _upfront_warnings(payoff: EuropeanPayoff) -> tuple[PricingWarning, ...]:
    loss = payoff.underlying.loss
    if payoff.upfront < _NEAR_THE_LOSS * loss or payoff.parity_repair == ParityRepair.BOUNDED:
        return ()
    detail = (
        f"The strike upfront of {payoff.upfront:.2%} is near or above the {loss:.2%} that a "
        "default pays. Any value that a payer has here may come from the scaling of the annuity."
    )
    return (PricingWarning("upfront_near_loss", detail),)


def _spacing_warnings(days: Sequence[date]) -> tuple[PricingWarning, ...]:
    widest = max((end - start for start, end in pairwise(days)), default=_WEEK)
    if widest <= max(_WEEK, (days[-1] - days[0]) / _FEWEST_AMERICAN_GAPS):
        return ()
    detail = (
        f"With this many paths there is time for only {len(days)} exercise dates, up to "
        f"{widest.days} days apart, which undervalues an American. Use fewer paths, or list the "
        "dates as a Bermudan."
    )
    return (PricingWarning("few_exercise_dates", detail),)
