import math
import re
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
import QuantLib as ql  # noqa: N813
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import pricing
from pricing.legs.annuity_table import annuity_at
from pricing.wording import in_request
from tests.pricing import papers
from tests.pricing.markets import EXPIRY, SPREADS, TODAY, market, ois, par


@pytest.mark.parametrize("currency", ["USD", "GBP", "JPY"])
def test_every_trade_date_of_2026_and_2027_reprices_its_quotes_to_a_cent(currency):
    credit = pricing.CdsQuotes(
        quotes=[
            pricing.Upfront(maturity="10Y", upfront=0.045, coupon=0.01),
            pricing.ParSpread(maturity="6M", spread=0.004),
            pricing.QuotedSpread(maturity="5Y", spread=0.012, coupon=0.05),
            pricing.ParSpread(maturity="2Y", spread=0.007),
        ]
    )
    for offset in range(730):
        on = market(credit, valuation_date=date(2026, 1, 1) + timedelta(offset), currency=currency)
        flat = market(
            replace(credit, quotes=credit.quotes[2:3]),
            valuation_date=on.valuation_date,
            currency=currency,
        )
        contracts = [
            pricing.Cds(maturity=q.maturity, coupon=getattr(q, "coupon", None) or q.spread)
            for q in credit.quotes
        ]
        wanted = [450_000, 0, pricing.price_cds(contracts[2], flat).clean_upfront, 0]
        assert pricing.clean_upfronts(contracts, on) == pytest.approx(wanted, abs=0.01)


@given(st.lists(st.floats(0, 3), min_size=6, max_size=6), st.floats(0, 0.9), st.floats(-0.03, 0.2))
def test_hazard_rates_come_back_from_their_own_par_spreads(hazards, recovery, rate):
    inputs = {"discount": pricing.FlatRate(rate), "recovery": recovery}
    days = market().node_dates
    years = np.diff([0, *(market().years_to(day) for day in days)])
    survival = np.exp(-np.cumsum(years * hazards))
    source = market(pricing.SurvivalProbabilities(list(zip(days, survival.tolist()))), **inputs)
    spreads = {day: 1e4 * pricing.forward_cds(source, maturity=day).par_spread for day in days}
    rebuilt = market(par(spreads), **inputs)
    assert [point.survival_probability for point in rebuilt.points(days)] == pytest.approx(
        survival, abs=1e-10
    )


def test_ois_discount_factors_agree_with_quantlib():
    rates = {"1W": -0.004, "6M": -0.002, "1Y": 0.001, "18M": 0.004, "5Y": 0.02, "30Y": 0.03}
    ql.Settings.instance().evaluationDate = today = ql.Date.from_date(TODAY)
    index = ql.OvernightIndex("", 0, ql.USDCurrency(), ql.WeekendsOnly(), ql.Actual360())
    helpers = [
        ql.OISRateHelper(
            2,
            ql.Period(tenor),
            rate,
            index,
            paymentConvention=ql.ModifiedFollowing,
            endOfMonth=False,
        )
        for tenor, rate in rates.items()
    ]
    theirs = ql.PiecewiseLogLinearDiscount(today, helpers, ql.Actual365Fixed())
    theirs.enableExtrapolation()
    ours = market(discount=ois(rates)).discount
    for years in (0.01, 0.4, 1.2, 3, 17, 45):
        assert ours.value(years) == pytest.approx(theirs.discount(years), abs=1e-11)


def quote_of(kind, tenor, level):
    if kind == "par":
        return pricing.ParSpread(maturity=tenor, spread=level / 1e4)
    if kind == "quoted":
        return pricing.QuotedSpread(maturity=tenor, spread=level / 1e4, coupon=0.05)
    return pricing.Upfront(maturity=tenor, upfront=level / 100, coupon=0.05)


@pytest.mark.parametrize(
    ("kind", "level", "error", "worse"),
    [
        ("par", 100, pricing.NegativeHazardError, -0.02),
        ("quoted", 100, pricing.NegativeHazardError, -0.02),
        ("upfront", -20, pricing.NegativeHazardError, -0.0002),
        ("par", 9000, pricing.QuoteUnreachableError, 0.02),
        ("quoted", 90_000, pricing.QuoteUnreachableError, 0.02),
        ("upfront", 70, pricing.QuoteUnreachableError, 0.0002),
    ],
)
def test_a_quote_that_does_not_fit_is_named_with_the_nearest_value_that_fits(
    kind, level, error, worse
):
    def build(level):
        return market(
            pricing.CdsQuotes(quotes=[quote_of(kind, "5Y", level), quote_of("par", "2Y", 900)])
        )

    with pytest.raises(error, match="The 5Y") as refusal:
        build(level)
    assert refusal.value.path == ("credit", "quotes", 0)
    in_library, in_json = (
        float(re.search(r"would fit is (-?[\d.]*\d)", detail)[1])
        for detail in (refusal.value.detail, in_request(refusal.value.detail))
    )
    nearest = in_library * (100 if kind == "upfront" else 1e4)
    assert in_json == pytest.approx(nearest, rel=1e-12)
    build(nearest)
    with pytest.raises(error):
        build(nearest + worse)


def test_flooring_gives_a_zero_hazard_and_fits_the_other_quotes():
    on = market(par({"1Y": 800, "3Y": 100, "5Y": 400}, on_negative_hazard="floor"))
    assert [warning.code for warning in on.warnings] == ["hazard_floored"]
    assert on.points(on.node_dates)[1].hazard_rate == 0
    assert pricing.forward_cds(on, maturity="5Y").par_spread == pytest.approx(0.04, abs=1e-13)


def test_a_name_that_has_all_but_defaulted_builds_to_thirty_years():
    on = market(par(dict.fromkeys([*SPREADS, "20Y", "30Y"], 30_000)))
    assert pricing.forward_cds(on, maturity="30Y").par_spread == pytest.approx(3, abs=1e-10)


@pytest.mark.parametrize("legs", pricing.Legs)
def test_the_annuity_table_agrees_with_exact_root_searches(legs):
    cds = pricing.forward_cds(market(), maturity="5Y", start=EXPIRY, legs=legs)
    for spread in np.geomspace(1e-5, 100 if legs == "standard" else 0.1, 60):
        exact = cds.upfront_at(spread, coupon=0.0) / spread
        assert annuity_at(cds.annuity_table, spread) == pytest.approx(exact, rel=1e-9)


@pytest.mark.parametrize(
    "cir",
    [
        pricing.Cir(kappa=0.2, theta=0.04, sigma=0.3, initial_intensity=0.06),  # Feller fails
        pricing.Cir(kappa=30, theta=0.01, sigma=2, initial_intensity=3),
        pricing.Cir(kappa=0, theta=0.04, sigma=0.1, initial_intensity=0.02),
    ],
)
def test_sampling_smooth_curves_costs_under_a_thousandth_of_a_basis_point(cir):
    """Against adaptive quadrature of the closed forms."""
    vasicek = pricing.Vasicek(
        mean_reversion=0.3, long_run_rate=0.05, volatility=0.02, initial_rate=0.0
    )
    cds = papers.forward_cds(0.0, cir, 0.4, 0.0, 5.0, period=1.0)
    cds = type(cds).of(cds.schedule, replace(cds.curves, discount=vasicek))

    def density(t):
        return vasicek.value(t) * cir.value(t) * cir.rates(np.array([t]))[0]

    protection = sum(0.6 * quad(density, end - 1, end, epsabs=1e-13)[0] for end in range(1, 6))
    annuity = sum(
        vasicek.value(end) * cir.value(end)
        + quad(lambda t: t % 1 * density(t), end - 1, end, epsabs=1e-13)[0]
        for end in range(1, 6)
    )
    assert cds.par_spread == pytest.approx(protection / annuity, abs=1e-7)


def test_closed_forms_agree_with_quantlib():
    cir = pricing.Cir(kappa=0.5, theta=0.02, sigma=0.08, initial_intensity=0.015)
    assert cir.value(7) == pytest.approx(
        ql.CoxIngersollRoss(0.015, 0.02, 0.5, 0.08).discountBond(0, 7, 0.015), rel=1e-13
    )
    for speed in (0.005, 0.3):
        ours = pricing.Vasicek(
            mean_reversion=speed, long_run_rate=0.04, volatility=0.015, initial_rate=0.02
        )
        assert ours.value(7) == pytest.approx(
            ql.Vasicek(0.02, speed, 0.04, 0.015).discountBond(0, 7, 0.02), rel=1e-11
        )


@pytest.mark.parametrize("sigma", [0.0, 1e-9])
def test_zero_volatility_is_the_deterministic_limit(sigma):
    cir = pricing.Cir(kappa=0.5, theta=0.02, sigma=sigma, initial_intensity=0.05)
    assert cir.value(4) == pytest.approx(
        math.exp(-0.08 - 0.03 * (1 - math.exp(-2)) / 0.5), rel=1e-14
    )


@pytest.mark.parametrize("sigma", [0.0, 1e-5, 0.08, 0.6])
def test_intensity_options_against_their_strike_integral(sigma):
    """The integral of calls over all strikes is half the second moment; at sigma 0, half h²."""
    cir = pricing.Cir(kappa=0.5, theta=0.02, sigma=sigma, initial_intensity=0.015)
    curves = papers.curves_of(0.03, cir, 0.4)
    at = pricing.price_intensity_options(curves, expiry=3, strike=0.0)
    variance = 0.0
    if sigma:
        law = cir.law_at(3, surviving=np.zeros(1))
        variance = (2 * (law.degrees + 2 * law.noncentrality) / law.scale**2)[0]
    area = quad(
        lambda strike: pricing.price_intensity_options(curves, expiry=3, strike=strike).call,
        0, 8, points=[at.forward_intensity, 0.1],
    )[0]  # fmt: skip
    assert area == pytest.approx(
        at.defaultable_discount_factor * (at.forward_intensity**2 + variance) / 2, rel=1e-6
    )
