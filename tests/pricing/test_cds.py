from datetime import date

import pytest
import QuantLib as ql  # noqa: N813
from hypothesis import given
from hypothesis import strategies as st

import pricing
from tests.pricing.markets import RATES, SPREADS, TODAY, market, ois, par

FIVE_YEARS = pricing.Cds(maturity="5Y", coupon=0.01)


def upfront(on, contract=FIVE_YEARS):
    return pricing.price_cds(contract, on).clean_upfront


@given(
    st.floats(0.001, 0.5), st.floats(-0.01, 0.1), st.sampled_from([2027, 2028, 2030, 2031, 2035])
)
def test_present_value_agrees_with_quantlibs_isda_engine(hazard, rate, year):
    """Away from Saturday maturities, where QuantLib departs from the standard model."""
    maturity = date(year, 6, 20)
    ql.Settings.instance().evaluationDate = today = ql.Date.from_date(TODAY)
    schedule = ql.Schedule(
        today, ql.Date.from_date(maturity), ql.Period("3M"), ql.WeekendsOnly(),
        ql.Following, ql.Unadjusted, ql.DateGeneration.CDS2015, False,
    )  # fmt: skip
    swap = ql.CreditDefaultSwap(
        ql.Protection.Buyer, 1e7, 0.01, schedule, ql.Following, ql.Actual360(), True, True,
        today + 1, ql.FaceValueClaim(), ql.Actual360(True), True, today,
    )  # fmt: skip
    survival = ql.FlatHazardRate(today, ql.makeQuoteHandle(hazard), ql.Actual365Fixed())
    discount = ql.YieldTermStructureHandle(ql.FlatForward(today, rate, ql.Actual365Fixed()))
    swap.setPricingEngine(
        ql.IsdaCdsEngine(ql.DefaultProbabilityTermStructureHandle(survival), 0.4, discount)
    )
    on = market(pricing.FlatHazard(hazard), discount=pricing.FlatRate(rate), currency="EUR")
    ours = pricing.price_cds(pricing.Cds(maturity=maturity, coupon=0.01), on)
    assert ours.present_value == pytest.approx(swap.NPV() - swap.accrualRebateNPV(), abs=0.01)


def test_cash_flows_add_up_to_the_annuity_without_default_accrual():
    on, contract = market(), pricing.Cds(maturity="5Y", coupon=0.01, legs="no_default_accrual")
    price, flows = pricing.price_cds(contract, on), pricing.cds_cashflows(contract, on)
    coupons = sum(flow.amount * flow.discount_factor * flow.survival_probability for flow in flows)
    rebate = price.accrued * price.present_value / price.cash_settlement
    annuity = pricing.forward_cds(on, maturity="5Y", legs=contract.legs).annuity
    assert coupons - rebate == pytest.approx(1e5 * annuity, abs=1e-6)
    assert (flows[0].first_day, flows[-1].last_day) == (price.accrual_start, price.maturity)


def test_risk_is_the_change_from_building_the_bumped_inputs():
    base, risk = upfront(market()), pricing.cds_risk(FIVE_YEARS, market())
    each = [upfront(market(par(SPREADS | {tenor: bp + 1}))) - base for tenor, bp in SPREADS.items()]
    assert risk.cs01_buckets == pytest.approx(each, abs=1e-6)
    assert risk.cs01 == pytest.approx(
        upfront(market(par({t: bp + 1 for t, bp in SPREADS.items()}))) - base
    )
    assert risk.ir01 == pytest.approx(
        upfront(market(discount=ois({t: r + 1e-4 for t, r in RATES.items()}))) - base
    )
    assert risk.recovery01 == pytest.approx(upfront(market(recovery=0.41)) - base)
    assert risk.jump_to_default == pytest.approx(6e6 - base)


@pytest.mark.parametrize(
    "discount",
    [
        pricing.ZeroRates([(date(2027, 3, 4), 0.03)]),
        pricing.DiscountFactors([(date(2027, 3, 4), 0.9704455335485082)]),
        pricing.Vasicek(mean_reversion=0.2, long_run_rate=0.03, volatility=0, initial_rate=0.03),
        pricing.build_discount_curve(pricing.FlatRate(0.03), valuation_date=TODAY),
    ],
)
def test_ir01_is_the_same_however_a_flat_rate_is_given(discount):
    flat = pricing.cds_risk(FIVE_YEARS, market(discount=pricing.FlatRate(0.03))).ir01
    assert pricing.cds_risk(FIVE_YEARS, market(discount=discount)).ir01 == pytest.approx(
        flat, abs=1e-5
    )


@pytest.mark.parametrize("hazard", [0.0, 0.02, 0.6, 5.0])
def test_a_curve_without_quotes_is_restated_as_par_spreads(hazard):
    on = market(pricing.FlatHazard(hazard))
    risk = pricing.cds_risk(pricing.Cds(maturity="6M", coupon=0.01), on)
    spread = 1e4 * pricing.forward_cds(on, maturity="6M").par_spread
    quoted = pricing.cds_risk(pricing.Cds(maturity="6M", coupon=0.01), market(par({"6M": spread})))
    assert (risk.pillars[0].tenor, risk.cs01) == ("6M", pytest.approx(quoted.cs01, abs=1e-5))


@pytest.mark.parametrize("on_negative_hazard", ["fail", "floor"])
def test_a_just_feasible_curve_is_bumped_down_with_a_warning(on_negative_hazard):
    floored = market(par({"1Y": 800, "5Y": 1}, on_negative_hazard="floor"))
    lowest = 1e4 * pricing.forward_cds(floored, maturity="5Y").par_spread + 0.01
    on = market(par({"1Y": 800, "5Y": lowest}, on_negative_hazard=on_negative_hazard))
    risk = pricing.cds_risk(FIVE_YEARS, on)
    assert "bumped_down" in {warning.code for warning in risk.warnings}
    assert risk.cs01_buckets[0] == pytest.approx(
        upfront(on) - upfront(market(par({"1Y": 799, "5Y": lowest})))
    )


def test_a_figure_that_neither_bump_gives_is_left_out_with_a_warning():
    risk = pricing.cds_risk(FIVE_YEARS, market(par({"1Y": 0, "5Y": 0})))
    assert risk.cs01_buckets[0] is None
    assert risk.cs01 > 0
    assert [warning.code for warning in risk.warnings] == ["risk_left_out"]
