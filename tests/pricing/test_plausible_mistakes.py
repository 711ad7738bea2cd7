"""Requests that are legal but price something else are warned of, and sound ones are not."""

from datetime import date

import pytest

import pricing
from pricing import Black, IndexOption, PriceStrike, SpreadStrike, UpfrontStrike

TODAY, SERIES = date(2026, 12, 18), date(2031, 12, 20)


def curve(*quotes, recovery=0.4):
    return pricing.build_market(
        valuation_date=TODAY,
        recovery=recovery,
        discount=pricing.FlatRate(0.037),
        credit=pricing.CdsQuotes(quotes=quotes),
    )


def grade(spread):
    on = curve(pricing.QuotedSpread(maturity=SERIES, spread=spread, coupon=0.01))
    return {"on": on, "coupon": 0.01, "strike": SpreadStrike(1.1 * spread)}


IG = grade(0.0066)
HY = {
    "on": curve(pricing.Upfront(maturity="5Y", upfront=-0.075, coupon=0.05), recovery=0.3),
    "coupon": 0.05,
    "strike": PriceStrike(107),
}
ON_PRICE = HY | {"method": "forward_price"}
TERM_STRUCTURE = curve(*(pricing.ParSpread(maturity=tenor, spread=0.007) for tenor in ("3Y", "7Y")))
DEFAULTED = pricing.IndexState(factor=0.96, factor_at_trade=1, realised_loss=0.035)
PAPERS_FORM = IG | {"index": DEFAULTED, "realised_loss_in": "forward"}


def warnings_of(on, volatility=0.45, kind=IndexOption, **terms):
    contract = kind(**{"option_type": "payer", "expiry": "Mar27", "maturity": SERIES} | terms)
    return pricing.price_option(contract, on, Black(volatility=volatility)).warnings


@pytest.mark.parametrize(
    ("terms", "code", "cure"),
    [
        (IG | {"forward_price": 68.2}, "forward_far_from_curve", "at_the_money_spread."),
        (grade(0.0098) | {"forward_price": 100.6}, "forward_far_from_curve", "If it is a spread"),
        (HY | {"at_the_money_spread": 0.0107}, "forward_far_from_curve", "as forward_price"),
        (ON_PRICE | {"volatility": 0.35}, "suspicious_unit", "pedersen"),
        (ON_PRICE | {"volatility": 0.25}, "suspicious_unit", "pedersen"),
        (IG | {"method": "forward_price", "volatility": 0.1}, "suspicious_unit", "pedersen"),
        (HY | {"volatility": 0.06}, "suspicious_unit", "forward_price method"),
        (HY | {"volatility": 0.06, "method": "adjusted_forward"}, "suspicious_unit", "price's"),
        (HY | {"strike": SpreadStrike(0.0107)}, "suspicious_unit", "PriceStrike(107)"),
        (
            HY | {"strike": SpreadStrike(0.0107), "kind": pricing.Swaption},
            "suspicious_unit",
            "PriceStrike(107)",
        ),
        (IG | {"strike": PriceStrike(75)}, "suspicious_unit", "SpreadStrike(0.0075)"),
        (HY | {"strike": PriceStrike(340)}, "suspicious_unit", "SpreadStrike(0.034)"),
        (HY | {"strike": UpfrontStrike(0.97)}, "strike_out_of_range", "an upfront or a price"),
        (IG | {"coupon": None}, "index_coupon", "quote has 0.01"),
        (IG | {"coupon": 0.05}, "index_coupon", "quote has 0.01"),
        (HY | {"maturity": date(2031, 6, 20)}, "no_quote_at_maturity", "today's 5Y"),
        (IG | {"coupon": 100, "kind": pricing.Swaption}, "suspicious_unit", "0.01 and 0.05"),
        (IG | {"coupon": -0.01, "kind": pricing.Swaption}, "suspicious_unit", "set side"),
        (IG | {"coupon": None, "strike": SpreadStrike(-0.01)}, "suspicious_unit", "set side"),
        (IG | {"volatility": 45}, "suspicious_unit", "write 0.45"),
        (PAPERS_FORM, "field_not_used", "off the strike"),
        (
            PAPERS_FORM
            | {"method": "adjusted_forward", "option_type": "receiver", "volatility": 1},
            "premium_above_bound",
            "pedersen",
        ),
    ],
)
def test_an_option_that_was_probably_meant_otherwise_is_warned_of(terms, code, cure):
    found = warnings_of(**terms)
    assert any(each.code == code and cure in each.detail for each in found), found


@pytest.mark.parametrize(
    "terms",
    [
        IG,
        HY,
        IG | {"strike": SpreadStrike(0.0101)},
        IG | {"strike": SpreadStrike(0.003)},
        IG | {"strike": PriceStrike(100)},
        IG | {"at_the_money_spread": 0.007},
        IG | {"on": TERM_STRUCTURE},
        IG | {"coupon": 0.05, "kind": pricing.Swaption},
        IG | {"coupon": None, "kind": pricing.Swaption},
        grade(0.0098) | {"forward_price": 99.8},
        HY | {"strike": SpreadStrike(0.03), "forward_price": 106.3},
        ON_PRICE | {"volatility": 0.06},
        # Markit's wing on CDX HY 36, 22 April 2021, from the Open Source Risk Engine's tests.
        ON_PRICE | {"volatility": 0.517, "strike": PriceStrike(75), "expiry": "Jan27"},
    ],
)
def test_a_sound_option_is_not(terms):
    assert warnings_of(**terms) == ()


@pytest.mark.parametrize(
    ("terms", "codes"),
    [
        ({"maturity": "5Y", "accrual_start": date(2024, 12, 20)}, ["tenor_counts_from_today"]),
        ({"maturity": "5Y", "accrual_start": date(2026, 6, 22)}, ["tenor_counts_from_today"]),
        ({"maturity": SERIES, "accrual_start": date(2027, 3, 22)}, ["protection_before_accrual"]),
        ({"maturity": date(2031, 12, 22)}, ["maturity_near_roll"]),
        ({"maturity": "5Y", "coupon": 100}, ["suspicious_unit"]),
        ({"maturity": "5Y", "coupon": -0.01}, ["suspicious_unit"]),
        ({"maturity": "5Y"}, []),
        ({"maturity": "5Y", "accrual_start": date(2026, 9, 21)}, []),
        ({"maturity": "5Y", "accrual_start": date(2026, 12, 19)}, []),
        ({"maturity": SERIES, "accrual_start": date(2024, 12, 20)}, []),
        ({"maturity": date(2031, 12, 22), "accrual_start": date(2026, 9, 22)}, []),
        ({"maturity": date(2031, 11, 18)}, []),
    ],
)
def test_a_cds_is_warned_of_only_if_its_terms_look_mistaken(terms, codes):
    position = pricing.Position(curve="A", contract=pricing.Cds(**{"coupon": 0.01} | terms))
    (part,) = pricing.evaluate([position], {"A": IG["on"]}).parts
    assert [warning.code for warning in part.warnings_of(0)] == codes


@pytest.mark.parametrize(("rate", "spread", "cure"), [(3.7, 0.01, "0.037"), (0.037, 66, "0.0066")])
def test_a_curve_typed_in_percent_or_basis_points_is_warned_of(rate, spread, cure):
    (warning,) = pricing.build_market(
        valuation_date=TODAY,
        discount=pricing.FlatRate(rate),
        credit=pricing.CdsQuotes(quotes=[pricing.ParSpread(maturity="5Y", spread=spread)]),
    ).warnings
    assert f"write {cure}." in warning.detail


def test_a_premium_on_no_notional_implies_no_volatility():
    option = IndexOption(
        option_type="payer",
        expiry="Mar27",
        maturity=SERIES,
        coupon=0.01,
        strike=IG["strike"],
        notional=0,
    )
    with pytest.raises(pricing.PricingError, match="With no notional") as raised:
        pricing.implied_volatility(option, IG["on"], premium=1000)
    assert raised.value.path == ("notional",)


@pytest.mark.parametrize("kind", [IndexOption, pricing.Swaption])
@pytest.mark.parametrize("coupon", [0.01, None])
def test_a_strike_in_basis_points_in_place_of_a_decimal(kind, coupon):
    warnings = warnings_of(IG["on"], kind=kind, coupon=coupon, strike=SpreadStrike(70))
    assert any("For 70 bp, write 0.007." in each.detail for each in warnings)


def test_a_model_that_overflows_is_refused_as_too_extreme():
    option = pricing.Swaption(
        option_type="payer", expiry="Mar27", maturity=SERIES, strike=IG["strike"]
    )

    def jumps(volatility):
        return pricing.JumpDiffusion(
            volatility=volatility, jump_intensity=0.5, jump_mean=0.2, jump_volatility=1e300
        )

    with pytest.raises(pricing.PricingError, match="too extreme"):
        pricing.price_option(option, IG["on"], jumps(0.4))
    with pytest.raises(pricing.PricingError, match="too extreme"):
        pricing.implied_volatility(option, IG["on"], premium=1e4, model=jumps)


@pytest.mark.parametrize(("price", "codes"), [(52, ["suspicious_unit"]), (85, [])])
def test_a_spread_given_as_an_indexs_price(price, codes):
    market = pricing.build_index_market(
        index="HY47",
        valuation_date="2026-12-18",
        discount=pricing.FlatRate(0.037),
        credit=pricing.CdsQuotes(quotes=[pricing.Upfront(maturity="5Y", upfront=1 - price / 100)]),
    )
    assert [each.code for each in market.warnings] == codes
