"""From quotes to forwards and volatilities."""

import math
from datetime import date

import pytest

import pricing
from pricing.models.base import PAYER, RECEIVER
from pricing.surfaces.fitted import fit_surface
from pricing.surfaces.quotes import BidAsk, SurfaceExpiry, SurfaceQuote
from tests.pricing.surfaces import runs
from tests.pricing.surfaces.runs import (
    DEALERS_FORWARD,
    DEALERS_RUN,
    DECEMBER,
    FEBRUARY,
    JUNE,
    at,
    cents,
    fit,
    premiums,
    volatilities,
)


def test_parity_gives_the_dealers_own_forward():
    fitted = fit(premiums(DEALERS_RUN))
    (expiry,) = fitted.fits()
    assert expiry.forward_source == "parity"
    assert expiry.forward_price == pytest.approx(DEALERS_FORWARD, abs=0.005)
    assert [quote.outside_bid_ask for quote in expiry.quotes] == [0] * len(DEALERS_RUN)
    assert fitted.warnings() == ()


@pytest.mark.parametrize("rounded", [float, round])
def test_strikes_that_are_left_out_come_back_within_a_cent_of_the_dealers_mid(rounded):
    kept = {
        price: [tuple(map(rounded, side)) for side in sides]
        for price, sides in list(DEALERS_RUN.items())[::2]
    }
    fitted = fit(premiums(kept))
    for price in DEALERS_RUN.keys() - kept.keys():
        for side, quoted in zip((PAYER, RECEIVER), DEALERS_RUN[price]):
            assert cents(fitted, DECEMBER, price, side) == pytest.approx(sum(quoted) / 2, abs=1)


def test_a_zero_bid_has_no_mid():
    # The dealer is 15 wide, so the receiver that is offered at 9.6 is worth 2.1, not 4.8.
    fitted = fit(premiums(DEALERS_RUN))
    assert cents(fitted, DECEMBER, 109.5, RECEIVER) == pytest.approx(2.1, abs=0.2)


@pytest.mark.parametrize(("ask", "used"), [(9.6, False), (0.5, True)])
def test_a_zero_bid_alone_is_a_ceiling(ask, used):
    fitted = fit(premiums(DEALERS_RUN | {109.5: (None, (0, ask))}))
    assert 0 < cents(fitted, DECEMBER, 109.5, RECEIVER) <= ask + 1e-9
    assert fitted.fits()[0].quotes[0].used is used


def test_a_bid_alone_is_a_floor():
    floor = SurfaceQuote(strike=at(104), payer=BidAsk(bid=0.0011))
    quoted = SurfaceExpiry(expiry=DECEMBER, quotes=[*premiums(DEALERS_RUN).quotes, floor])
    assert cents(fit(premiums(DEALERS_RUN)), DECEMBER, 104) < 11
    assert cents(fit(quoted), DECEMBER, 104) == pytest.approx(11)


def test_one_side_alone_takes_the_curves_forward():
    fitted = fit(premiums({price: (payer, None) for price, (payer, _) in DEALERS_RUN.items()}))
    assert (fitted.fits()[0].forward_source, fitted.fits()[0].forward_gap) == ("curve", 0)
    assert cents(fitted, DECEMBER, 108.5) == pytest.approx(88.4)


def test_the_sides_of_a_strike_may_come_in_two_quotes():
    sides = [
        SurfaceQuote(strike=at(108), payer=0.0064),
        SurfaceQuote(strike=at(108), receiver=0.00531),
    ]
    fitted = fit(SurfaceExpiry(expiry=DECEMBER, quotes=sides))
    assert fitted.fits()[0].forward_price == pytest.approx(108 - 0.109, abs=1e-4)


def test_a_mistyped_premium_does_not_move_the_forward():
    fitted = fit(premiums(DEALERS_RUN | {107.0: ((26.2, 41.2), (215.3, 230.3))}))
    assert fitted.fits()[0].forward_price == pytest.approx(DEALERS_FORWARD, abs=0.005)
    ((kind, _, strike, size),) = fitted.arbitrage
    assert (kind, strike) == ("parity", at(107))
    assert 1e4 * size == pytest.approx(100 - 15, abs=0.1)


@pytest.mark.parametrize(
    ("price", "sides", "reason"),
    [
        (107.0, ((41.2, 26.2), None), "crossed"),
        (107.0, (None, (60, 70)), "below its intrinsic value"),
        (107.0, (9000, None), "no volatility"),
        (140.0, (3300, None), "no spread gives that strike"),
    ],
)
def test_a_bad_quote_is_named_and_the_rest_stand(price, sides, reason):
    fitted = fit(premiums(DEALERS_RUN | {price: sides}))
    ((code, detail),) = fitted.warnings()
    assert code == "surface_quote_left_out"
    assert reason in detail
    assert f"price {price:g} for 2021-12-15" in detail.in_request
    assert cents(fitted, DECEMBER, 107) == pytest.approx(33.7, abs=0.2)


def test_a_surface_with_nothing_usable_is_refused():
    with pytest.raises(pricing.PricingError, match=r"no quote that gives a volatility.*crossed"):
        fit(premiums({107: ((41, 26), None)}))


def test_an_expiry_that_has_passed_is_left_out():
    fitted = fit(volatilities({107: 0.9}, runs.TODAY), volatilities({107: 0.5}))
    assert fitted.volatility(DECEMBER, at(107)) == 0.5
    assert [code for code, _ in fitted.warnings()] == ["surface_expiry_left_out"]


def test_premiums_in_the_wrong_unit_are_noticed():
    in_points = {k: (sum(p) / 200, sum(r) / 200) for k, (p, r) in DEALERS_RUN.items()}
    assert fit(premiums(in_points)).warnings()


def test_a_forward_far_from_the_curves_is_warned_of():
    fitted = fit(volatilities({107: 0.5}, forward_price=103))
    assert [code for code, _ in fitted.warnings()] == ["surface_forward_far_from_curve"]


@pytest.mark.parametrize(("move", "is_stale"), [(-0.42, True), (0.25, True), (0.125, False)])
def test_a_run_on_a_curve_that_has_since_moved_is_warned_of(move, is_stale):
    """A fall of 42 cents is about 10 bp. Another dealer's level that morning was 12.5 cents off."""
    fitted = fit(premiums(DEALERS_RUN))
    later = runs.market(108.125 + move)
    codes = [code for code, _ in fit_surface(fitted.quoted, later, runs.HY).warnings()]
    assert codes == ["surface_forward_far_from_curve"] * is_stale
    assert fit_surface(fitted.as_volatilities(), later, runs.HY).warnings() == ()


def test_the_three_forms_of_a_forward_agree():
    given = fit(volatilities({107: 0.5}, forward_price=107.0)).fits()[0]
    for form in ("at_the_money_spread", "forward_gap"):
        other = fit(volatilities({107: 0.5}, **{form: getattr(given, form)})).fits()[0]
        assert other.forward_price == pytest.approx(107.0, abs=1e-8)


def test_a_surface_of_volatilities_gives_the_same_premiums():
    fitted = fit(premiums(DEALERS_RUN))
    again = fit_surface(fitted.as_volatilities(), runs.market(), runs.HY)
    for price in (102, 106.2, 108, 110):
        assert cents(again, DECEMBER, price) == pytest.approx(cents(fitted, DECEMBER, price))


def test_total_variance_is_linear_between_expiries_and_volatility_holds_outside():
    fitted = fit(volatilities({107: 0.6}, DECEMBER), volatilities({107: 0.4}, JUNE))
    first, middle, last = ((day - runs.TODAY).days for day in (DECEMBER, FEBRUARY, JUNE))
    variance = 0.36 * first + (0.16 * last - 0.36 * first) * (middle - first) / (last - first)
    assert fitted.volatility(FEBRUARY, at(103)) == pytest.approx(math.sqrt(variance / middle))
    assert fitted.volatility(runs.TODAY, at(107)) == 0.6
    assert fitted.volatility(date(2021, 12, 3), at(107)) == 0.6
    assert fitted.volatility(date(2024, 6, 19), at(107)) == 0.4


def test_the_forward_gap_is_linear_from_today_and_holds_after_the_last_expiry():
    fitted = fit(
        volatilities({107: 0.5}, date(2021, 12, 9), forward_gap=2e-4),
        volatilities({107: 0.5}, date(2021, 12, 29), forward_gap=6e-4),
    )
    for day, gap in ((date(2021, 12, 4), 1e-4), (date(2021, 12, 19), 4e-4), (JUNE, 6e-4)):
        assert fitted.smile(day).formula.gap == pytest.approx(-gap)
