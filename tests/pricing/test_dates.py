from datetime import date, timedelta

import pytest
import QuantLib as ql  # noqa: N813
from hypothesis import given
from hypothesis import strategies as st

import pricing
from pricing.dates.day_counts import DayCount, year_fraction
from pricing.dates.days import add_months, modified_following, month_of
from pricing.dates.tenors import cds_maturity, parse_tenor, tenor_label
from tests.pricing.markets import market

DAYS = st.dates(date(1951, 1, 1), date(2150, 1, 1))
DAY_COUNTS = {
    DayCount.ACT_360: ql.Actual360(),
    DayCount.ACT_365F: ql.Actual365Fixed(),
    DayCount.ACT_ACT: ql.ActualActual(ql.ActualActual.ISDA),
    DayCount.THIRTY_360: ql.Thirty360(ql.Thirty360.BondBasis),
}


def test_months_agree_with_the_standard_library_on_every_day():
    for ordinal in range(date(1949, 1, 1).toordinal(), date(2401, 1, 1).toordinal()):
        day = date.fromordinal(ordinal)
        assert month_of(ordinal) == 12 * day.year + day.month - 1


@given(DAYS, st.integers(-400, 400))
def test_adding_months_and_adjusting_agree_with_quantlib(day, months):
    theirs = ql.WeekendsOnly().adjust(
        ql.Date.from_date(day) + ql.Period(months, ql.Months), ql.ModifiedFollowing
    )
    assert modified_following(add_months(day.toordinal(), months)) == theirs.to_date().toordinal()


@given(DAYS, st.integers(0, 4000), st.sampled_from(DayCount))
def test_day_counts_agree_with_quantlib(start, days, day_count):
    end = start + timedelta(days)
    theirs = DAY_COUNTS[day_count].yearFraction(ql.Date.from_date(start), ql.Date.from_date(end))
    assert year_fraction(start.toordinal(), end.toordinal(), day_count.code) == pytest.approx(
        theirs, abs=1e-13
    )


def test_both_roll_rules_agree_with_quantlib_and_labels_invert_them():
    for offset in range(4 * 365):
        day = date(2014, 1, 1) + timedelta(offset)
        rule = ql.DateGeneration.CDS2015 if day >= date(2015, 12, 20) else ql.DateGeneration.CDS
        for tenor in ("3M", "6M", "5Y"):
            maturity = cds_maturity(tenor, day)
            assert (
                maturity == ql.cdsMaturity(ql.Date.from_date(day), ql.Period(tenor), rule).to_date()
            )
            assert tenor_label(maturity, day) == tenor


def test_tenors_ignore_case_spaces_and_spelling():
    assert parse_tenor(" 18m") == parse_tenor("1Y6M")
    assert str(parse_tenor("12M")) == "1Y"


@pytest.mark.parametrize("tenor", ["", "5", "Y", "5.5Y", "-1Y", "4M", "2W", "٥Y"])
def test_other_tenors_are_refused(tenor):
    with pytest.raises(pricing.PricingError, match="tenor"):
        cds_maturity(tenor, date(2026, 1, 5))


@pytest.mark.parametrize(
    ("currency", "pay_dates"),
    [
        # From the public calendars: Juneteenth 2033 is kept on Monday 20 June, and in Japan
        # 20 March is the equinox (a Sunday, kept on the 21st).
        ("EUR", [date(2033, 3, 21), date(2033, 6, 20)]),
        ("USD", [date(2033, 3, 21), date(2033, 6, 21)]),
        ("JPY", [date(2033, 3, 22), date(2033, 6, 20)]),
    ],
)
def test_coupon_dates_avoid_the_currencys_holidays(currency, pay_dates):
    on = market(valuation_date=date(2033, 1, 10), currency=currency)
    flows = pricing.cds_cashflows(pricing.Cds(maturity="1Y", coupon=0.01), on)
    assert [flow.pay_date for flow in flows[:2]] == pay_dates
