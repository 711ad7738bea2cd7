from datetime import date

import pytest
import QuantLib as ql  # noqa: N813

import pricing
from pricing.dates.calendars import curve_holidays
from tests.pricing.markets import TODAY, market, par

QUANTLIB = {
    "new_york": ql.UnitedStates(ql.UnitedStates.FederalReserve),
    "london": ql.UnitedKingdom(),
    "tokyo": ql.Japan(),
    "target": ql.TARGET(),
    "zurich": ql.Switzerland(),
}
JAPANESE_NAME = ["new_york", "london", "tokyo"]


@pytest.mark.parametrize("name", pricing.Calendar)
def test_each_calendar_is_quantlibs(name):
    listed = curve_holidays(currency="USD", valuation_date=TODAY, calendars=[name])[1:]
    days = [date.fromordinal(day) for day in listed.tolist()]
    theirs = QUANTLIB[name].holidayList(ql.Date(1, 1, 2005), ql.Date(31, 12, 2060))
    ours = [day for day in days if 2005 <= day.year <= 2060 and day.weekday() < 5]
    assert ours == [day.to_date() for day in theirs]


def test_coupons_and_settlement_follow_quantlibs_joint_calendar():
    joint = ql.JointCalendar(*(QUANTLIB[name] for name in JAPANESE_NAME))
    cds = pricing.Cds(maturity="5Y", coupon=0.01)
    for serial in range(*(ql.Date(1, 1, year).serialNumber() for year in (2025, 2026))):
        today = ql.Date(serial)
        on = market(par({"5Y": 120}), valuation_date=today.to_date(), calendars=JAPANESE_NAME)
        price = pricing.price_cds(cds, on)
        assert price.cash_settlement_date == joint.advance(today, 3, ql.Days).to_date()
        assert price.par_spread == pytest.approx(0.012, abs=1e-12)
    for flow in pricing.cds_cashflows(cds, on):
        roll = ql.Date(20, flow.pay_date.month, flow.pay_date.year)
        assert flow.pay_date == joint.adjust(roll).to_date()


def test_only_named_calendars_move_cash_settlement():
    def settles(**holidays):
        on = market(valuation_date=date(2025, 12, 22), **holidays)
        return pricing.price_cds(pricing.Cds(maturity="5Y", coupon=0.01), on).cash_settlement_date

    assert settles() == settles(coupon_holidays=[date(2025, 12, 25)]) == date(2025, 12, 25)
    assert settles(calendars=["new_york"]) == date(2025, 12, 26)


@pytest.mark.parametrize(
    "holidays",
    [{"calendars": ["paris"]}, {"calendars": "tokyo"}, {"calendars": [], "coupon_holidays": []}],
)
def test_bad_calendars_are_refused_by_field(holidays):
    with pytest.raises(pricing.PricingError) as error:
        market(**holidays)
    assert error.value.path == ("calendars",)


COMPOUNDINGS = {
    "continuous": (ql.Continuous, ql.Annual),
    "simple": (ql.Simple, ql.Annual),
    "annual": (ql.Compounded, ql.Annual),
    "semiannual": (ql.Compounded, ql.Semiannual),
    "quarterly": (ql.Compounded, ql.Quarterly),
    "monthly": (ql.Compounded, ql.Monthly),
}
DAY_COUNTS = {
    "ACT/360": ql.Actual360(),
    "ACT/365F": ql.Actual365Fixed(),
    "ACT/ACT": ql.ActualActual(ql.ActualActual.ISDA),
    "30/360": ql.Thirty360(ql.Thirty360.BondBasis),
}


@pytest.mark.parametrize("compounding", pricing.Compounding)
@pytest.mark.parametrize("day_count", pricing.DayCount)
def test_zero_rates_give_quantlibs_discount_factors(compounding, day_count):
    today, rates = ql.Date(31, 8, 2026), {"1W": -0.004, "6M": 0.03, "10Y": 0.045}
    points = [*rates.items(), (date(2029, 5, 31), 0.04)]
    on = market(
        valuation_date=today.to_date(),
        discount=pricing.QuotedZeroRates(points, compounding, day_count),
    )
    for end, rate in points:
        day = ql.Date.from_date(end) if isinstance(end, date) else today + ql.Period(end)
        theirs = ql.InterestRate(rate, DAY_COUNTS[day_count], *COMPOUNDINGS[compounding])
        ours = on.points([day.to_date()])[0].discount_factor
        assert ours == pytest.approx(theirs.discountFactor(today, day), abs=1e-14)


def test_ir01_moves_zero_rates_as_they_are_quoted():
    low, high = (
        market(discount=pricing.QuotedZeroRates([("1Y", rate), ("5Y", rate)], "annual", "ACT/360"))
        for rate in (0.05, 0.0501)
    )
    cds = pricing.Cds(maturity="5Y", coupon=0.05)
    change = pricing.price_cds(cds, high).clean_upfront - pricing.price_cds(cds, low).clean_upfront
    assert pricing.cds_risk(cds, low).ir01 == pytest.approx(change, abs=1e-6)


@pytest.mark.parametrize("point", [("12M", 0.03), ("5X", 0.03), ("30Y", -0.1), ("2020-01-01", 0)])
def test_a_bad_zero_rate_is_refused_by_its_index(point):
    with pytest.raises(pricing.PricingError) as error:
        market(discount=pricing.QuotedZeroRates([("1Y", 0.03), point], "simple"))
    assert 1 in error.value.path
