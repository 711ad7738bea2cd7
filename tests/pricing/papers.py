"""The papers' quantities in year fractions, through the same code that prices on dates."""

import math
from dataclasses import replace

import numpy as np

import pricing
from pricing.curves.curve import Curves, PiecewiseCurve
from pricing.curves.density import DensityCurve
from pricing.exercise.rights import ExerciseRights
from pricing.legs.annuity_table import annuity_at, martin_annuity_table
from pricing.legs.bond import BondFlows
from pricing.legs.forward import ForwardCds
from pricing.legs.integrals import value_legs
from pricing.legs.schedule import ACCRUED, COUPON, END, year_fraction_schedule
from pricing.market.bond_quotes import imply_densities
from pricing.models.base import PAYER, RECEIVER
from pricing.products.index_option.adjusted_forward import adjusted_forward_values
from pricing.products.index_option.copula import Copula
from pricing.products.index_option.default_counts import default_count_probabilities
from pricing.products.index_option.payoff import IndexPayoff, curve_forward_upfront
from pricing.products.options.strikes import Sides
from pricing.products.swaption.european import EuropeanPayoff

LEGS = {"accrual": "standard", "no_accrual": "no_default_accrual", "postponed": "postponed"}


def curves_of(rate, hazard, recovery):
    if isinstance(hazard, dict):
        times = np.array([0.0, *hazard["times"]])
        hazard = PiecewiseCurve(
            np.array([times, np.append(0, np.cumsum(np.diff(times) * hazard["rates"]))])
        )
    elif isinstance(hazard, int | float):
        hazard = PiecewiseCurve.flat(hazard)
    return Curves(discount=PiecewiseCurve.flat(rate), survival=hazard, recovery=recovery)


def forward_cds(rate, hazard, recovery, start, end, convention="accrual", period=0.25):
    schedule = year_fraction_schedule(start=start, end=end, period=period)
    return ForwardCds.of(
        schedule, curves_of(rate, hazard, recovery), pricing.Legs(LEGS[convention])
    )


def cds_legs(**inputs):
    cds = forward_cds(**inputs)
    return {
        "annuity": cds.annuity,
        "protection": cds.protection,
        "spread": cds.par_spread,
        "discount": cds.discount_factor,
        "survival": cds.survival_probability,
    }


def vanillas(model, forward, strike, expiry):
    return Sides.of(model.time_value(forward, strike, expiry), forward - strike)._asdict()


def black(sigma, **option):
    return vanillas(pricing.Black(volatility=sigma), **option)


def displaced(sigma, beta, **option):
    return vanillas(pricing.DisplacedDiffusion(volatility=sigma, beta=beta), **option)


def merton(sigma, jump_rate, jump_mean, jump_sigma, **option):
    model = pricing.JumpDiffusion(
        volatility=sigma, jump_intensity=jump_rate, jump_mean=jump_mean, jump_volatility=jump_sigma
    )
    return vanillas(model, **option)


def _rating(model, strike, expiry, forward):
    probabilities = model.rating_probabilities(expiry)
    mean = probabilities @ model.spreads
    forward = forward or mean
    figures = {"forward": forward, "scale": forward / mean, "probabilities": probabilities}
    return vanillas(model, forward, strike, expiry) | figures


def rating_from_probabilities(strike, forward, **model):
    return _rating(pricing.RatingTransition(**model), strike, 1.0, forward)


def rating_from_generator(state, strike, expiry, forward=None, **model):
    return _rating(pricing.RatingTransition(current_rating=state, **model), strike, expiry, forward)


def black_hedge(forward, strike, expiry, sigma, hedge_coupon):
    cds = forward_cds(0.03, 0.02, 0.4, expiry, expiry + 5)
    payoff = EuropeanPayoff(
        underlying=replace(cds, protection=forward * cds.annuity), coupon=strike
    )
    model = pricing.Black(volatility=sigma)
    strip, figures = payoff.strip(model), {}
    coupon = forward if hedge_coupon is None else hedge_coupon
    for side in ("payer", "receiver"):
        hedge = payoff.hedge(model, strip, pricing.OptionType(side), coupon=coupon)
        figures |= {f"{side}_cds": hedge.forward_cds, f"{side}_annuity": hedge.annuity}
    return figures


def annuity_exact(spread, rate, recovery, tenor):
    return {
        "value": annuity_at(forward_cds(rate, 0.02, recovery, 0.0, tenor).annuity_table, spread)
    }


def annuity_martin(spread, rate, recovery, tenor, epsilon):
    table = martin_annuity_table(float(tenor), float(rate), (1 - recovery) / (1 + epsilon))
    return {"value": annuity_at(table, float(spread))}


def atm_upfront(expiry, maturity, coupon, **market):
    cds = forward_cds(start=expiry, end=maturity, **market)
    return {"algorithm_1": cds.value(coupon), "forward": cds.at_the_money_upfront(coupon)}


def upfront_option(
    expiry,
    maturity,
    coupon,
    upfront,
    sigma,
    annuity_model="exact",
    calibration="scale",
    knockout=True,
    **market,
):
    cds = forward_cds(start=expiry, end=maturity, **market)
    payoff = EuropeanPayoff(
        underlying=cds,
        coupon=coupon,
        upfront=upfront,
        knock_out=knockout,
        annuity_function=pricing.AnnuityFunction(annuity_model),
        parity_repair=pricing.ParityRepair(calibration),
    )
    model = pricing.Black(volatility=sigma)
    strip = payoff.strip(model)
    payer, receiver = payoff.values(strip)
    alive, discount = cds.survival_probability, cds.discount_factor
    contract = cds.value(coupon) - upfront * discount * alive
    contract += (not knockout) * discount * (1 - alive) * (cds.loss - upfront)
    return {
        "payer": payer,
        "receiver": receiver,
        "forward_contract": contract,
        "parity_error": payer - receiver - contract,
        "annuity": cds.annuity,
        "forward": cds.par_spread,
        # With no upfront to pay the scale is not needed, so ask for it with one.
        "scale": (strip if upfront else replace(payoff, upfront=0.01).strip(model)).annuity_scale,
    }


def default_counts(names, default_probability, rho):
    counts = default_count_probabilities(
        names=names, probability=default_probability, correlation=rho
    )
    return {"value": counts}


def _index(annuity, protection, default_probability, discount, recovery, strike, expiry, loss):
    cds = replace(
        forward_cds(0.04, 0.02, recovery, expiry, 5.0),
        annuity=annuity,
        protection=protection,
        survival_probability=1 - default_probability,
        discount_factor=discount,
    )
    return IndexPayoff(cds, strike, curve_forward_upfront(cds, strike), realised_loss=loss)


def index_option(names, name_notional, accumulated_loss, sigma, beta, rho=None, **terms):
    notional = names * name_notional
    payoff = _index(loss=accumulated_loss / notional, **terms)
    model = pricing.DisplacedDiffusion(volatility=sigma, beta=beta)
    if rho is None:
        values = adjusted_forward_values(payoff, model)
    else:
        values = Copula.homogeneous(payoff, names=names, correlation=rho).values(model)
    return {
        "payer": notional * values.payer,
        "receiver": notional * values.receiver,
        "adjusted_forward": payoff.adjusted_forward_spread,
    }


index_simple = index_option


def _cir(kappa, theta, sigma, lambda0=0.0):
    return pricing.Cir(kappa=kappa, theta=theta, sigma=sigma, initial_intensity=lambda0)


def cir_survival(maturity, rate, **parameters):
    cir, times = _cir(**parameters), np.array([float(maturity)])
    level, loading = cir.affine_terms(times)
    return {
        "A": math.exp(-level[0]),
        "B": loading[0],
        "survival": cir.value(maturity),
        "bond": math.exp(-rate * maturity) * cir.value(maturity),
        "forward_hazard": cir.rates(times)[0],
    }


def cir_survival_parameters(maturity, time=0.0, **parameters):
    return dict(zip(("kappa_s", "theta_s"), _cir(**parameters).survival_measure(maturity - time)))


def cir_par_spread(rate, recovery, maturity, accrual, **parameters):
    cds = forward_cds(
        rate, _cir(**parameters), recovery, 0.0, maturity, "accrual" if accrual else "no_accrual"
    )
    return {
        "annuity": cds.annuity,
        "default_leg": cds.protection / cds.loss,
        "spread": cds.par_spread,
    }


def cir_intensity_option(rate, expiry, strike, **parameters):
    curves = curves_of(rate, _cir(**parameters), 0.4)
    call, put, bond, mean, *_ = pricing.price_intensity_options(
        curves, expiry=expiry, strike=strike
    )
    return {"call": call, "put": put, "bond": bond, "mean": mean}


def _bond(maturity, coupon):
    """A first period that is short has been running since half a year before its end."""
    schedule = year_fraction_schedule(start=0.0, end=maturity, period=0.5)
    schedule[1, ACCRUED] = 0.5 - schedule[1, COUPON]
    schedule[0, COUPON], schedule[1, COUPON] = -schedule[1, ACCRUED], 0.5
    return BondFlows(schedule=schedule, coupon_rate=coupon)


def defaultable_bond(cir, rates, maturity, coupon, recovery, recovery_type):
    if isinstance(rates, dict):
        discount = pricing.Vasicek(
            mean_reversion=rates["a"],
            long_run_rate=rates["b"],
            volatility=rates["sigma"],
            initial_rate=rates["r0"],
        )
    else:
        discount = PiecewiseCurve.flat(rates)
    curves = Curves(discount=discount, survival=_cir(**cir), recovery=recovery)
    claim = pricing.Claim(recovery_type)
    price = _bond(maturity, coupon).dirty_price(curves, claim)
    # Recovery of market value is no payment of its own: it is in the discounting of the others.
    unrecovered = curves if claim == pricing.Claim.MARKET else replace(curves, recovery=0.0)
    promised, principal = (
        _bond(maturity, rate).dirty_price(unrecovered, claim) for rate in (coupon, 0.0)
    )
    return {
        "price": price,
        "coupons": promised - principal,
        "principal": principal,
        "recovery_leg": price - promised,
        "riskless_discount": discount.value(maturity),
    }


def hull_white_densities(bonds, rate, recovery, claim):
    quotes = [("bond", _bond(each["maturity"], each["coupon"]), each["price"]) for each in bonds]
    curves = curves_of(rate, 0.0, recovery)
    curve = imply_densities(
        quotes, discount=curves.discount, recovery=recovery, claim=pricing.Claim(claim)
    )
    return {
        "densities": curve.densities,
        "survival": curve.survival[1:],
        "riskless_prices": [flows.riskless_price(curves) for _, flows, _ in quotes],
    }


def density_cds(times, densities, rate, recovery, start, end):
    times = np.array([0.0, *times])
    curve = DensityCurve(
        times=times, survival=1 - np.append(0, np.cumsum(np.diff(times) * densities))
    )
    legs = value_legs(
        year_fraction_schedule(start=start, end=end), curves_of(rate, curve, recovery)
    )
    return legs._asdict() | {"spread": legs.protection / legs.annuity}


def rights(rate, hazard, recovery, times, maturity, strike, convention, period=0.25, **terms):
    """Coupon dates count back from maturity, so a CDS entered between two starts short."""
    underlyings = [
        forward_cds(rate, hazard, recovery, float(t), maturity, convention, period) for t in times
    ]
    ends = year_fraction_schedule(start=0.0, end=maturity, period=period)[1:, END]
    terms.setdefault("upfronts", [0.0] * len(times))
    return ExerciseRights(underlyings=underlyings, coupon=strike, period_ends=ends, **terms)


def both_sides(model, rights):
    return {"payer": model.value(rights, [PAYER]), "receiver": model.value(rights, [RECEIVER])}


def cirpp_bermudan(
    kappa,
    theta,
    sigma,
    y0,
    rate,
    recovery,
    maturity,
    hazard,
    exercise_times,
    strike,
    convention="accrual",
    **_grid,
):
    model = pricing.CirPlusPlus(kappa=kappa, theta=theta, sigma=sigma, initial_intensity=y0)
    hazard = model.cir if hazard is None else hazard
    values = both_sides(
        model, rights(rate, hazard, recovery, exercise_times, maturity, strike, convention)
    )
    return {side: value.premium for side, value in values.items()}


cirpp_bermudan_pde = cirpp_bermudan


def cirpp_european(expiry, **inputs):
    values = cirpp_bermudan(exercise_times=[expiry], **inputs)
    return values | {"forward_contract": values["payer"] - values["receiver"]}


def market_model(
    rate,
    hazard,
    recovery,
    exercise_times,
    maturity,
    strike,
    sigma,
    decay,
    period=0.25,
    paths=200_000,
):
    model = pricing.MarketModel(volatility=sigma, correlation_decay=decay, paths=paths, seed=1)
    return both_sides(
        model, rights(rate, hazard, recovery, exercise_times, maturity, strike, "postponed", period)
    )
