from dataclasses import replace
from datetime import date

import pytest
import QuantLib as ql  # noqa: N813

import pricing
from tests.pricing.markets import TODAY, market

BONDS = [
    pricing.BondQuote(
        maturity=date(2033, 8, 31),
        coupon_rate=0.06,
        clean_price=99.0,
        frequency=1,
        day_count="ACT/ACT",
    ),
    pricing.BondQuote(maturity=date(2027, 5, 15), coupon_rate=0.0, clean_price=94.0),
    pricing.BondQuote(maturity=date(2030, 1, 15), coupon_rate=0.05, clean_price=98.5),
]


@pytest.mark.parametrize("claim", ["face_plus_accrued", "no_default_value"])
def test_bonds_reprice_on_the_curve_that_they_imply(claim):
    on = market(pricing.BondQuotes(bonds=BONDS, claim=claim))
    for quote in BONDS:
        terms = {name: value for name, value in vars(quote).items() if name != "clean_price"}
        assert pricing.price_bond(pricing.Bond(**terms), on).clean_price == pytest.approx(
            quote.clean_price, abs=1e-9
        )


@pytest.mark.parametrize(
    ("price", "error"), [(112, pricing.NegativeHazardError), (30, pricing.QuoteUnreachableError)]
)
def test_a_bond_that_no_density_fits_is_named(price, error):
    with pytest.raises(error, match="6% bond of 2033-08-31") as refusal:
        market(pricing.BondQuotes(bonds=[replace(BONDS[0], clean_price=price), *BONDS[1:]]))
    assert refusal.value.path == ("credit", "bonds", 0)


@pytest.mark.parametrize(
    ("day_count", "theirs"),
    [
        ("30/360", ql.Thirty360(ql.Thirty360.BondBasis)),
        ("ACT/ACT", ql.ActualActual(ql.ActualActual.ISMA)),
        ("ACT/360", ql.Actual360()),
    ],
)
def test_recovery_of_market_value_agrees_with_quantlib_at_the_adjusted_rate(day_count, theirs):
    """Duffie and Singleton: it is a riskless bond at the rate plus loss times hazard."""
    ql.Settings.instance().evaluationDate = today = ql.Date.from_date(TODAY)
    schedule = ql.MakeSchedule(ql.Date(15, 1, 2025), ql.Date(15, 1, 2033), ql.Period("6M"))
    bond = ql.FixedRateBond(0, 100, schedule, [0.05], theirs, ql.Unadjusted)
    curve = ql.YieldTermStructureHandle(
        ql.FlatForward(today, 0.03 + 0.6 * 0.02, ql.Actual365Fixed())
    )
    bond.setPricingEngine(ql.DiscountingBondEngine(curve))
    ours = pricing.price_bond(
        pricing.Bond(
            maturity=date(2033, 1, 15), coupon_rate=0.05, day_count=day_count, claim="market"
        ),
        market(pricing.FlatHazard(0.02), discount=pricing.FlatRate(0.03)),
    )
    assert (ours.clean_price, ours.accrued) == pytest.approx(
        (bond.cleanPrice(), bond.accruedAmount()), abs=1e-10
    )
