"""A European option on a single name, under any spread model."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from pricing.errors import Warnings, require
from pricing.legs.annuity_table import (
    AnnuityTable,
    inverse_annuity,
    martin_annuity_table,
)
from pricing.legs.forward import ForwardCds
from pricing.legs.schedule import END
from pricing.models.base import SpreadModel
from pricing.numerics.arrays import Floats
from pricing.numerics.roots import FOUND, find_root
from pricing.products.options.bounds import UpfrontRange, bound_warnings
from pricing.products.options.strikes import OptionType, Sides
from pricing.products.swaption.replication import curvature, intrinsic_delta, vanillas

_HEDGE_STEP = 1e-5


class AnnuityFunction(StrEnum):
    """The annuity at expiry as a function of the spread then."""

    EXACT = "exact"
    """The standard model's, on a flat hazard."""
    MARTIN = "martin"
    """Martin's continuous approximation, which Mai uses."""


class ParityRepair(StrEnum):
    """How the annuity function is made to agree with today's annuity.

    Put-call parity depends on it.
    """

    SCALE = "scale"
    """Multiply it by one factor."""
    EPSILON = "epsilon"
    """Solve for Mai's epsilon in Martin's annuity."""
    BOUNDED = "bounded"
    """Keeps the premium within its model-free bounds too, which the others may not."""
    NONE = "none"
    """As the paper prints it. Parity then fails, by up to tens of basis points."""


class Hedge(NamedTuple):
    """What replicates the knock-out option, per unit notional (Schönbucher 2003)."""

    forward_cds: float
    """Forward protection bought."""
    annuity: float
    """The running rate received on the same schedule."""


class Strip(NamedTuple):
    """The option as vanillas on the spread, per unit of annuity.

    Each side is a row of strikes, the break-even spread first, and a row of weights.
    """

    calls: Floats
    puts: Floats
    knocked_out: Sides
    annuity_scale: float = 1.0


@dataclass(frozen=True, kw_only=True, eq=False)
class EuropeanPayoff:
    """On exercise the buyer of protection pays `upfront`, then `coupon`."""

    underlying: ForwardCds
    coupon: float
    upfront: float = 0.0
    knock_out: bool = True
    annuity_function: AnnuityFunction = AnnuityFunction.EXACT
    parity_repair: ParityRepair = ParityRepair.SCALE

    @property
    def front_end_protection(self) -> Sides:
        """Without knock-out, an early default is settled on exercise: loss against upfront."""
        if self.knock_out:
            return Sides(0.0, 0.0)
        cds = self.underlying
        defaulted = cds.discount_factor * (1 - cds.survival_probability)
        return Sides.of(0.0, defaulted * (cds.loss - self.upfront))

    def values(self, strip: Strip) -> Sides:
        """Today's premiums per unit notional."""
        annuity, front_end = self.underlying.annuity, self.front_end_protection
        return Sides(
            annuity * strip.knocked_out.payer + front_end.payer,
            annuity * strip.knocked_out.receiver + front_end.receiver,
        )

    def hedge(
        self, model: SpreadModel, strip: Strip, option_type: OptionType, *, coupon: float
    ) -> Hedge:
        """With forward CDS that pay `coupon`: as many as the value in annuities moves by."""
        forward, expiry = self.underlying.par_spread, self.underlying.start
        step, held = max(_HEDGE_STEP * forward, 1e-300), 0.0
        for other, own in ((OptionType.RECEIVER, strip.calls), (OptionType.PAYER, strip.puts)):
            if option_type != other:
                up = _time_value(model, forward + step, own, expiry)
                down = _time_value(model, forward - step, own, expiry)
                held += (up - down) / (2 * step)
                held += intrinsic_delta(own, forward, step, other == OptionType.PAYER)
        return Hedge(held, strip.knocked_out.pick(option_type) - held * (forward - coupon))

    def strip(self, model: SpreadModel) -> Strip:
        cds, coupon = self.underlying, float(self.coupon)
        forward, expiry = cds.par_spread, cds.start
        if self.upfront == 0:
            values = Sides.of(model.time_value(forward, coupon, expiry), forward - coupon)
            one = np.array([[coupon], [1.0]])
            return Strip(one, one, values)

        law = _Law(model, forward, expiry)
        # Parity needs the mean of 1 / annuity to be today's price of 1 at expiry, in annuities.
        wanted = cds.discount_factor * cds.survival_probability / cds.annuity
        table = self._annuity_table(law, wanted)
        mean = law.mean_inverse_annuity(table)
        scale = 1.0
        if self.parity_repair == ParityRepair.BOUNDED:
            calls, puts = self._bounded_vanillas(law, table, mean=mean, wanted=wanted)
            forward_value = forward - coupon - self.upfront * wanted
        else:
            if self.parity_repair != ParityRepair.NONE:
                scale = mean / wanted
            upfront = self.upfront / scale
            calls, puts = vanillas(table, forward, law.width, law.atoms, coupon, upfront)
            forward_value = forward - coupon - upfront * mean

        # Value the side whose vanillas are all out of the money; parity gives the other.
        sign, held = (1, calls) if calls[0, 0] >= forward else (-1, puts)
        side = _time_value(model, forward, held, expiry)
        time_value = max(side - max(sign * forward_value, 0.0), 0.0)
        return Strip(calls, puts, Sides.of(time_value, forward_value), scale)

    def bound_warnings(self, strip: Strip, option_type: OptionType) -> Warnings:
        cds = self.underlying
        forward = cds.at_the_money_upfront(self.coupon)
        most = self._range.most_time_value(forward=forward, strike=self.upfront)
        bounds = Sides.of(most, forward - self.upfront)
        bound = cds.discount_factor * cds.survival_probability * bounds.pick(option_type)
        cure = "The model's spread can go too far for this curve: lower its volatility"
        if self.upfront != 0 and self.parity_repair != ParityRepair.BOUNDED:
            cure += ', or set parity_repair to "bounded"'
        return bound_warnings(
            premium=self.values(strip).pick(option_type),
            excess=cds.annuity * strip.knocked_out.pick(option_type) - bound,
            cure=f"{cure}.",
        )

    @property
    def _range(self) -> UpfrontRange:
        return UpfrontRange.of(self.underlying, coupon=self.coupon, loss=self.underlying.loss)

    def _bounded_vanillas(
        self, law: "_Law", table: AnnuityTable, *, mean: float, wanted: float
    ) -> tuple[Floats, Floats]:
        """Stretch g = 1 / annuity about its floor, not about zero, until its mean is `wanted`.

        The contract is worth (s - c) / g, so it stays in its range if g is at least
        (s - c) / highest above the coupon c and (s - c) / lowest below it. That floor is a call
        and a put. So the payoff is a multiple of the plain one at another upfront, plus a vanilla
        struck at c on the side that reaches it.
        """
        coupon, upfront, limits = float(self.coupon), self.upfront, self._range
        above, below = 1 / limits.highest, -1 / limits.lowest if limits.lowest < 0 else 0.0
        at_coupon = Sides.of(
            law.model.time_value(law.forward, coupon, law.expiry), law.forward - coupon
        )
        floor = above * at_coupon.payer + below * at_coupon.receiver
        require(
            min(mean, wanted) > floor,
            "With this much volatility no annuity function keeps both parity and the bounds. "
            'Lower the volatility, or set parity_repair to "scale".',
            "parity_repair",
        )
        stretch = (wanted - floor) / (mean - floor)
        on_floor = upfront * (1 - stretch)
        multiple = 1 - on_floor * (above if upfront > 0 else -below)
        require(
            multiple > 0,
            "The strike is beyond all that the CDS can be worth, so the option is a forward or "
            'worthless. Check the strike, or set parity_repair to "scale".',
            "strike",
        )
        plain = upfront * stretch / multiple
        calls, puts = vanillas(table, law.forward, law.width, law.atoms, coupon, plain)
        calls[1] *= multiple
        puts[1] *= multiple
        kink = on_floor * (above + below)
        if upfront > 0:
            return calls, np.column_stack([puts, [coupon, kink]])
        return np.column_stack([calls, [coupon, -kink]]), puts

    def _annuity_table(self, law: "_Law", wanted: float) -> AnnuityTable:
        cds = self.underlying
        if self.annuity_function == AnnuityFunction.EXACT:
            require(
                self.parity_repair != ParityRepair.EPSILON,
                'Epsilon belongs to Martin\'s annuity: set annuity_function to "martin", or '
                'parity_repair to "scale".',
                "parity_repair",
            )
            return cds.annuity_table
        ends = cds.schedule[[0, -1], END]
        tenor = float(ends[1] - ends[0])
        rate = float(np.diff(cds.curves.discount.exponents(ends))[0]) / tenor

        def martin(epsilon: float) -> AnnuityTable:
            return martin_annuity_table(tenor, rate, cds.loss / (1 + epsilon))

        if self.parity_repair != ParityRepair.EPSILON:
            return martin(0.0)
        search = find_root(
            lambda epsilon: law.mean_inverse_annuity(martin(epsilon)) - wanted,
            guess=0.0,
            low=-0.99,
            high=100.0,
            unit=0.1,
        )
        require(
            search.status == FOUND,
            'No epsilon makes Martin\'s annuity agree with this curve; use parity_repair "scale".',
            "parity_repair",
        )
        return martin(search.x)


def _time_value(model: SpreadModel, forward: float, strip: Floats, expiry: float) -> float:
    forwards = np.empty(strip.shape[1])
    forwards.fill(forward)
    return float(model.time_values(forwards, strip[0], expiry).dot(strip[1]))


class _Law:
    """A model at one forward and expiry."""

    def __init__(self, model: SpreadModel, forward: float, expiry: float) -> None:
        self.model, self.forward, self.expiry = model, forward, expiry
        self.atoms = model.atoms(forward, expiry)
        at_the_money = model.time_value(forward, forward, expiry)
        self.width = math.sqrt(2 * math.pi) * at_the_money / forward if at_the_money > 0 else 0.0

    def mean_inverse_annuity(self, table: AnnuityTable) -> float:
        strip = curvature(table, self.forward, self.width, self.atoms)
        convexity = _time_value(self.model, self.forward, strip, self.expiry)
        return inverse_annuity(table, self.forward)[0] + convexity
