"""Scenarios. Each expected profit is from markets built afresh on quotes shocked here."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

import pricing
from pricing import RateShock, Scenario, SpreadShock, VolatilityShock
from pricing.engine import profits
from pricing.products.cds.pricer import CdsPricer

TODAY = date(2026, 12, 18)
MATURITIES = {f"{years}Y": date(2026 + years, 12, 20) for years in (1, 2, 3, 5, 7, 10)}
SPREADS = {"1Y": 0.004, "3Y": 0.008, "5Y": 0.011, "10Y": 0.015}
OIS_MONTHS = {"6M": 6, "2Y": 24, "5Y": 60, "12Y": 144}
ZERO_DAYS = (400, 1500, 4000)
CONTRACTS = [
    pricing.Cds("5Y", 0.01),
    pricing.Cds(date(2028, 3, 20), 0.05, 3e6, "sell"),
    pricing.Cds(date(2040, 6, 20), 0.01, legs="postponed"),
    pricing.CreditDefaultSwap(maturity="5Y", coupon=0.01, forward_start=date(2027, 6, 16)),
    pricing.CreditDefaultSwap(maturity="7Y", coupon=0.01, fixed_recovery=0.1),
    pricing.CreditDefaultSwap(maturity="1Y", coupon=0.01, trade_date=date(2024, 5, 6)),  # matured
]
PAYER = pricing.IndexOption(
    option_type="payer",
    expiry=date(2027, 3, 17),
    maturity=date(2031, 12, 20),
    coupon=0.01,
    strike=pricing.SpreadStrike(0.012),
)


def ois(change=lambda months: 0.0):
    quotes = [
        pricing.RateQuote(instrument="ois", tenor=tenor, rate=0.03 + change(months))
        for tenor, months in OIS_MONTHS.items()
    ]
    return pricing.RateQuotes(quotes=quotes)


def zeros(change=lambda months: 0.0):
    return pricing.ZeroRates(
        [(date.fromordinal(TODAY.toordinal() + n), 0.03 + change(12 * n / 365)) for n in ZERO_DAYS]
    )


def factors(change=lambda months: 0.0):
    points = zeros(change).points
    return pricing.DiscountFactors([(d, np.exp(-r * (d - TODAY).days / 365)) for d, r in points])


def market(spreads=SPREADS, *, quoted=False, build=pricing.build_market, **more):
    quotes = [
        pricing.QuotedSpread(maturity=tenor, spread=spread, coupon=0.01)
        if quoted
        else pricing.ParSpread(maturity=tenor, spread=spread)
        for tenor, spread in spreads.items()
    ]
    given = {"discount": ois(), "credit": pricing.CdsQuotes(quotes=quotes)}
    return build(valuation_date=TODAY, **given | more)


def by_days(sizes, tenor):
    days = [MATURITIES[each].toordinal() for each in sizes]
    return np.interp(MATURITIES[tenor].toordinal(), days, list(sizes.values()))


def book_on(label, contracts=CONTRACTS):
    return [pricing.Position(curve=label, contract=each) for each in contracts]


def values(on, contracts=CONTRACTS):
    return pricing.evaluate(book_on("A", contracts), {"A": on})["present_value"]


def profit(on, contracts=CONTRACTS, **shocks):
    scenarios = [Scenario(name="one", **shocks)]
    return pricing.evaluate(book_on("A", contracts), {"A": on}, scenarios=scenarios).pnl[0]


@pytest.fixture(params=["stacked", "one at a time"])
def path(request, monkeypatch):
    if request.param == "stacked":
        monkeypatch.setattr(profits, "_value_scenario", None)  # so that it cannot be the one used
    else:
        monkeypatch.setattr(CdsPricer, "takes_stacks", False)


@pytest.mark.parametrize("rates", [ois, zeros, factors])
@pytest.mark.parametrize("quoted", [False, True])
def test_shocks_by_tenor_equal_repricing(path, rates, quoted):
    first, second = {"2Y": -0.0004, "7Y": 0.0009}, {"1Y": 0.1, "3Y": 0.3, "5Y": -0.05}
    moved = {t: (s + by_days(first, t)) * (1 + by_days(second, t)) for t, s in SPREADS.items()}
    discount = rates(lambda months: np.interp(months, [12, 120], [0.002, -0.001]))
    today = market(quoted=quoted, discount=rates())
    expected = values(market(moved, quoted=quoted, discount=discount, recovery=0.3)) - values(today)
    found = profit(
        today,
        spreads=[SpreadShock(absolute=first), SpreadShock(relative=second)],
        rates={"10Y": -0.001, "1Y": 0.002},
        recovery=-0.1,
    )
    assert found == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    "rates",
    [
        pricing.FlatRate(0.03),
        pricing.Vasicek(mean_reversion=0.3, long_run_rate=0.04, volatility=0.01, initial_rate=0.03),
    ],
)
def test_rates_with_no_tenors_move_through_their_zero_rates(rates):
    days = [date.fromordinal(TODAY.toordinal() + n) for n in range(1, 6000)]
    years = np.arange(1, 6000) / 365
    before = np.array([point.discount_factor for point in market(discount=rates).points(days)])
    after = before * np.exp(-years * np.interp(years, [2, 5], [0.004, -0.002]))
    shocked = market(discount=pricing.DiscountFactors(list(zip(days, after))))
    expected = values(shocked) - values(market(discount=rates))
    # Monthly steps miss the bend of the exponent by 0.004 / 12² / 8 at most, on under a million.
    found = profit(market(discount=rates), rates={"2Y": 0.004, "5Y": -0.002})
    assert found == pytest.approx(expected, abs=3.5)
    assert np.abs(expected).max() > 1000


def test_an_index_trade_runs_on_its_factor_and_its_series_tenors(path):
    def index(spreads):
        named = pricing.Index(name="CDX.NA.IG.41", factor=0.9)  # its 5Y ends in December 2028
        return market(spreads, quoted=True, build=pricing.build_index_market, index=named)

    trades, spreads = [pricing.CreditDefaultSwap()], {"5Y": 0.004, "10Y": 0.009}
    expected = values(index({"5Y": 0.005, "10Y": 0.012}), trades) - values(index(spreads), trades)
    shock = SpreadShock(absolute={"3Y": 0.0, "5Y": 0.001, "10Y": 0.003})
    assert profit(index(spreads), trades, spreads=shock) == pytest.approx(expected, abs=1e-5)


def test_what_an_upfront_holds(path):
    def upfront(**more):
        quote = pricing.Upfront(maturity="5Y", upfront=0.2, coupon=0.01)
        return market(credit=pricing.CdsQuotes(quotes=[quote]), **more)

    spread = {"5Y": pricing.price_cds(CONTRACTS[0], upfront()).quoted_spread}
    moved = {"discount": ois(lambda _: 0.01), "recovery": 0.25}
    for hold, after in (
        ("quote", upfront(**moved)),
        ("quoted_spread", market(spread, quoted=True, **moved)),
    ):
        found = profit(upfront(), rates=0.01, recovery=-0.15, hold=hold)
        assert found == pytest.approx(values(after) - values(upfront()), abs=1e-4)


def test_rates_move_only_in_their_currency(path):
    markets = {currency: market(currency=currency) for currency in ("USD", "EUR", "GBP")}
    shocks = [
        RateShock(absolute=0.01, currencies="usd"),
        RateShock(absolute=-0.02, currencies=["EUR"]),
    ]
    book = [each for label in markets for each in book_on(label)]
    results = pricing.evaluate(book, markets, scenarios=[Scenario(name="a", rates=shocks)])
    usd, eur, gbp = results.pnl.reshape(3, -1)
    for found, currency, change in ((usd, "USD", 0.01), (eur, "EUR", -0.02)):
        shocked = market(currency=currency, discount=ois(lambda _, size=change: size))
        assert found == pytest.approx(values(shocked) - values(markets[currency]), abs=1e-5)
    assert not gbp.any()


@pytest.mark.parametrize("on_negative_hazard", ["fail", "floor"])
def test_a_stack_gives_the_digits_and_errors_of_single_scenarios(monkeypatch, on_negative_hazard):
    draw = np.random.default_rng(1)
    scenarios = [
        Scenario(
            name=str(index),
            spreads=SpreadShock(
                absolute={tenor: draw.normal(0, 0.003) for tenor in ("1Y", "5Y")},
                relative=draw.choice([0, 0.5, 300]),
            ),
            rates=draw.choice([0, 0.01, -5]),
            recovery=draw.choice([0, 0.1, 0.7], p=[0.5, 0.4, 0.1]),
        )
        for index in range(300)
    ]
    quotes = [pricing.ParSpread(maturity=tenor, spread=each) for tenor, each in SPREADS.items()]
    quotes.append(pricing.Upfront(maturity="7Y", upfront=0.018, coupon=0.01))
    credit = pricing.CdsQuotes(quotes=quotes, on_negative_hazard=on_negative_hazard)
    markets = {"A": market(credit=credit), "B": market(credit=pricing.FlatHazard(0.02))}
    book = [*book_on("A", [*CONTRACTS, pricing.Cds(date(2020, 6, 20), 0.01)]), *book_on("B")]

    def run():
        results = pricing.evaluate(book, markets, scenarios=scenarios)
        errors = [{row: e.detail for row, e in own.items()} for own in results.scenario_errors]
        return results.pnl, errors, results.scenario_warnings

    stacked = run()
    monkeypatch.setattr(CdsPricer, "takes_stacks", False)
    pnl, errors, warnings = run()
    np.testing.assert_array_equal(stacked[0], pnl)
    assert stacked[1:] == (errors, warnings)
    assert 30 < sum(map(bool, errors)) < 270
    assert any(warnings)


def test_stacked_cs01_buckets_have_the_digits_of_single_bumps(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("pricing.engine.bumps.bumped", None)  # so that it cannot be the one used
        stacked = pricing.cs01_by_quote(CONTRACTS, market(quoted=True))
    monkeypatch.setattr(CdsPricer, "takes_stacks", False)
    assert stacked.tolist() == pricing.cs01_by_quote(CONTRACTS, market(quoted=True)).tolist()


def surface(volatility):
    quotes = [pricing.SurfaceQuote(strike=PAYER.strike, volatility=volatility)]
    return pricing.Surface(expiries=[pricing.SurfaceExpiry(expiry=PAYER.expiry, quotes=quotes)])


@pytest.mark.parametrize(
    ("shocks", "volatilities"),
    [
        ([VolatilityShock(relative=0.2)], [0.6, 0.48, 0.6]),
        ([VolatilityShock(absolute=0.1, curves="A")], [0.6, 0.5, 0.5]),
        ([VolatilityShock(absolute=0.1, curves="run")], [0.5, 0.5, 0.5]),
        ([VolatilityShock(absolute=0.1, curves=["A", "run"])], [0.6, 0.5, 0.5]),
        (
            [VolatilityShock(absolute=0.1), VolatilityShock(relative=0.5, curves="B")],
            [0.6, 0.5, 0.9],
        ),
    ],
)
def test_volatility_by_label(shocks, volatilities):
    def run(own, quoted, other, scenarios=()):
        book = [
            pricing.Position(curve="A", contract=PAYER, model=pricing.Black(volatility=own)),
            pricing.Position(curve="A", contract=PAYER, model="run"),
            pricing.Position(curve="B", contract=PAYER, model=pricing.Black(volatility=other)),
        ]
        data = pricing.MarketData({"A": market(), "B": market()}, {"run": surface(quoted)})
        return pricing.evaluate(book, data, scenarios=scenarios)

    results = run(0.5, 0.4, 0.5, [Scenario(name="a", volatility=shocks)])
    expected = run(*volatilities)["present_value"] - results["present_value"]
    assert results.pnl[0] == pytest.approx(expected, abs=1e-3)
    assert (results.errors, results.scenario_warnings) == ({}, [()])


@pytest.mark.parametrize(
    ("volatility", "warns"),
    [
        (0.05, True),
        ([VolatilityShock(absolute=0.05, curves=["A", "B"])], True),
        ([VolatilityShock(relative=0.1)], False),
        (
            [
                VolatilityShock(absolute=0.05, curves="A"),
                VolatilityShock(absolute=0.005, curves="B"),
            ],
            False,
        ),
    ],
)
def test_one_absolute_shock_on_unlike_volatilities(volatility, warns):
    on_price = replace(PAYER, method="forward_price", strike=pricing.UpfrontStrike(0.005))
    book = [
        pricing.Position(curve="A", contract=PAYER, model=pricing.Black(volatility=0.5)),
        pricing.Position(curve="B", contract=on_price, model=pricing.Black(volatility=0.03)),
    ]
    scenarios = [Scenario(name="a", volatility=volatility)]
    results = pricing.evaluate(book, dict.fromkeys("AB", market()), scenarios=scenarios)
    assert [each.code for each in results.scenario_warnings[0]] == warns * ["unlike_volatilities"]


@pytest.mark.parametrize(
    ("shocks", "words"),
    [
        (lambda: {"spreads": SpreadShock(absolute={"5": 0.1})}, "not a tenor"),
        (lambda: {"spreads": SpreadShock(absolute={"1W": 0.1})}, "no CDS tenor"),
        (lambda: {"spreads": SpreadShock(relative={})}, "at least one tenor"),
        (lambda: {"rates": {"1Y": 0.1, "12M": 0.2}}, "same tenor"),
        (lambda: {"rates": {"1Y": float("nan")}}, "finite"),
        (lambda: {"rates": [0.01]}, "like RateShock"),
        (lambda: {"rates": [RateShock(absolute=0.01, currencies="UDS")]}, "No curve is in UDS"),
        (lambda: {"rates": 2 * [RateShock(absolute=0.01, currencies="USD")]}, "Keep one"),
        (lambda: {"volatility": [VolatilityShock(relative=0.1, curves="Z")]}, "or surface"),
        (lambda: {"hold": "price"}, "quote, quoted_spread"),
    ],
)
def test_a_bad_shock_is_refused(shocks, words):
    with pytest.raises(pricing.PricingError, match=words):
        profit(market(), **shocks())


def test_a_curve_that_is_cut_into_pieces_keeps_every_warning(monkeypatch):
    quotes = [pricing.ParSpread(maturity=tenor, spread=each) for tenor, each in SPREADS.items()]
    floors = market(credit=pricing.CdsQuotes(quotes=quotes, on_negative_hazard="floor"))
    option = pricing.Position(curve="A", contract=PAYER, model=pricing.Black(volatility=0.5))
    inverted = SpreadShock(absolute={"1Y": 0.05, "3Y": 0.0})

    def warnings():
        scenarios = [Scenario(name="x", days=100, spreads=inverted)]
        results = pricing.evaluate([option, *book_on("A")], {"A": floors}, scenarios=scenarios)
        return len(results.parts), results.scenario_warnings[0]

    parts, whole = warnings()
    assert {each.code for each in whole} == {"expired_between_dates", "hazard_floored"}
    monkeypatch.setattr("pricing.engine.tasks._LONGEST_TASK", 0.0)
    monkeypatch.setattr("pricing.engine.tasks.rebuild_cost", lambda _: 1e-6)
    pieces, cut = warnings()
    assert pieces > parts
    assert cut == whole


def index_of(*names):
    members = [pricing.Constituent(market=market(), names=each) for each in names]
    return market(build=pricing.build_index_market, index=pricing.Index(constituents=members))


def test_one_shock_moves_a_constituent_once_by_however_many_names():
    scenarios = [
        Scenario(name=str(labels), spreads=SpreadShock(relative=0.5, curves=labels))
        for labels in (["X"], ["X", "X Corp"])
    ]
    markets = {"A": index_of(["X Corp", "X"], "Y")}
    once, by_both = pricing.evaluate(book_on("A", CONTRACTS[:1]), markets, scenarios=scenarios).pnl
    assert by_both == once > 1e5


def test_risk_by_name_counts_once_a_constituent_that_borrows_anothers_curve():
    def total(*names):
        book, markets = book_on("A", CONTRACTS[:1]), {"A": index_of(*names)}
        results = pricing.evaluate(book, markets, measures=pricing.RISK_BY_NAME)
        figures = pricing.totals_by_name(results).figures["USD"]
        return sum(each["cs01"] for each in figures.values())

    assert total(["Proxy", "X"], "X", "Y") == pytest.approx(total("Proxy", "X", "Y"), rel=1e-3)


@pytest.mark.parametrize(
    ("shocks", "words"),
    [
        ({"spreads": SpreadShock(absolute=10)}, "For 10 bp, write 0.001."),
        ({"spreads": SpreadShock(absolute={"1Y": 0, "5Y": 5})}, "For 5 bp, write 0.0005."),
        ({"rates": 25}, "For 25 bp, write 0.0025."),
        ({"defaults": pricing.DefaultShock(curve="I")}, "the trades on X feel nothing"),
        ({"spreads": SpreadShock(absolute=0.1), "rates": 0.03, "defaults": "X"}, None),
    ],
)
def test_a_scenario_that_was_probably_meant_otherwise_is_warned_of(shocks, words):
    book = book_on("I", CONTRACTS[:1]) + book_on("X", CONTRACTS[:1])
    markets = {"I": index_of("X", "Y"), "X": market()}
    results = pricing.evaluate(book, markets, scenarios=Scenario(name="s", **shocks))
    (warnings,) = results.scenario_warnings
    assert words in warnings[0].detail if words else warnings == ()
