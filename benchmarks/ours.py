"""Our side of the in-process comparisons, through the core's public names only."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

import numpy as np

import pricing
from benchmarks import work
from benchmarks.harness import Run


def _rate_quotes() -> list[pricing.RateQuote]:
    return [
        pricing.RateQuote(instrument=pricing.Instrument.OIS, tenor=t, rate=r)
        for t, r in work.OIS.items()
    ]


def _discount() -> pricing.Curve:
    return pricing.build_discount_curve(
        pricing.RateQuotes(quotes=_rate_quotes()), valuation_date=work.TODAY, currency=work.CURRENCY
    )


def _market(
    spreads: dict[str, float],
    discount: pricing.Curve | pricing.FlatRate | pricing.RateQuotes,
    currency: str = work.CURRENCY,
) -> pricing.Market:
    quotes = [pricing.ParSpread(maturity=tenor, spread=spread) for tenor, spread in spreads.items()]
    return pricing.build_market(
        valuation_date=work.TODAY,
        currency=currency,
        recovery=work.RECOVERY,
        discount=discount,
        credit=pricing.CdsQuotes(quotes=quotes),
    )


def _contracts(trades: list[work.Trade]) -> Iterator[tuple[int, list[pricing.Cds]]]:
    """A curve at a time."""
    by_curve: dict[int, list[work.Trade]] = {curve: [] for curve in range(100)}
    for trade in trades:
        by_curve[trade.curve].append(trade)
    sides = {True: pricing.Side.BUY, False: pricing.Side.SELL}
    for curve, own in by_curve.items():
        contracts = [
            pricing.Cds(maturity, coupon, notional, sides[buys])
            for _, maturity, coupon, notional, buys in own
        ]
        yield curve, contracts


def bootstrap() -> Run:
    discount, spreads = _discount(), work.spreads_of(0)
    return lambda: [_market(spreads, discount).survival.value(5.0)]


def book() -> Run:
    trades = work.book()

    def run() -> list[float]:
        discount, upfronts = _discount(), []
        for curve, contracts in _contracts(trades):
            market = _market(work.spreads_of(curve), discount)
            upfronts += pricing.clean_upfronts(contracts, market).tolist()
        return upfronts

    return run


def hazard_rates() -> list[list[tuple[date, float]]]:
    markets = (_market(work.spreads_of(curve), _discount()) for curve in range(100))
    return [[point[:2] for point in market.points(market.node_dates)] for market in markets]


def cs01_by_quote() -> Run:
    trades = work.book()

    def run() -> list[float]:
        discount, buckets = _discount(), []
        for curve, contracts in _contracts(trades):
            market = _market(work.spreads_of(curve), discount)
            buckets += pricing.cs01_by_quote(contracts, market).sum(axis=0).tolist()
        return buckets

    return run


def _past_spreads(curves: int, days: int) -> dict[str, dict[str, np.ndarray]]:
    return {
        f"C{curve}": {tenor: np.array(levels) / 1e4 for tenor, levels in own.items()}
        for curve, own in work.history(curves, days).items()
    }


def value_at_risk(
    trades: int, curves: int, days: int, threads: int | None = None, scheduler: str | None = None
) -> Run:
    """With a history of rates too. Answers each day's profit."""
    rates = pricing.RateQuotes(quotes=_rate_quotes())
    markets = {f"C{curve}": _market(work.spreads_of(curve), rates) for curve in range(curves)}
    sides = {True: pricing.Side.BUY, False: pricing.Side.SELL}
    book = [
        pricing.Position(curve=f"C{curve}", contract=pricing.Cds(day, coupon, size, sides[buys]))
        for curve, day, coupon, size, buys in work.book(trades, curves)
    ]
    spreads = _past_spreads(curves, days)
    history = pricing.History(
        dates=work.dates(days),
        spreads=spreads,
        rates={work.CURRENCY: {tenor: 2 * spreads["C0"][tenor] for tenor in ("2Y", "10Y")}},
    )
    executor = None
    if scheduler:
        from distributed import Client

        executor = Client(scheduler).get_executor(pure=False)

    def run() -> list[float]:
        with pricing.supervised(threads=threads):
            risk = pricing.value_at_risk(book, markets, history, executor=executor)
        return risk.totals[work.CURRENCY].pnl.tolist()

    return run


def options_at_risk(threads: int) -> Run:
    """600 index options on 20 curves, over 250 days. Unlike CDS, these are valued in Python."""
    markets = {f"C{curve}": _market(work.spreads_of(curve), _discount()) for curve in range(20)}
    book = [
        pricing.Position(curve=label, contract=option, model=model)
        for label in markets
        for option, model in _ladder()[::2][:30]
    ]
    history = pricing.History(dates=work.dates(250), spreads=_past_spreads(20, 250))

    def run() -> list[float]:
        with pricing.supervised(threads=threads):
            return pricing.value_at_risk(book, markets, history).totals[work.CURRENCY].pnl.tolist()

    return run


def _ladder() -> list[tuple[pricing.IndexOption, pricing.Black]]:
    return [
        (
            pricing.IndexOption(
                option_type=pricing.OptionType.PAYER,
                expiry=expiry,
                maturity=work.INDEX_MATURITY,
                coupon=work.INDEX_COUPON,
                strike=pricing.SpreadStrike(strike),
            ),
            pricing.Black(volatility=volatility),
        )
        for expiry, strike, volatility in work.LADDER
    ]


def ladder() -> Run:
    market, options = (
        _market(work.INDEX_SPREADS, pricing.FlatRate(work.FLAT_RATE), "USD"),
        _ladder(),
    )
    return lambda: [1e4 * price.unit_premium for price in pricing.price_options(options, market)]


def dealers_run() -> Run:
    market = _market(work.INDEX_SPREADS, pricing.FlatRate(work.FLAT_RATE), "USD")
    quotes = defaultdict(list)
    for expiry, strike, volatility in work.RUN_SURFACE:
        strike_quote = pricing.SurfaceQuote(
            strike=pricing.SpreadStrike(strike), volatility=volatility
        )
        quotes[expiry].append(strike_quote)
    surface = pricing.Surface(
        expiries=[pricing.SurfaceExpiry(expiry=day, quotes=own) for day, own in quotes.items()]
    )
    strikes = list(map(pricing.SpreadStrike, work.RUN_STRIKES))
    option = pricing.IndexOption(
        option_type=pricing.OptionType.PAYER,
        expiry=work.RUN_EXPIRIES[0],
        maturity=work.INDEX_MATURITY,
        coupon=work.INDEX_COUPON,
        strike=strikes[0],
    )

    def run() -> list[float]:
        grid = pricing.price_grid(
            option, market, surface, expiries=work.RUN_EXPIRIES, strikes=strikes
        )
        return [
            figure
            for row in grid.expiries
            for _, payer, receiver, _, payer_delta, receiver_delta in row.strikes
            for figure in work.run_figures(payer, receiver, payer_delta, receiver_delta)
        ]

    return run


def bermudan(threads: int, paths: int | None = None) -> Run:
    """Five years, quarterly. Answers the premium and its standard error."""
    market = _market(work.spreads_of(0), _discount())
    option = pricing.Swaption(
        option_type=pricing.OptionType.PAYER,
        expiry=date(2031, 9, 22),
        maturity=date(2031, 12, 20),
        strike=pricing.SpreadStrike(0.011),
        exercise=pricing.American(date(2026, 12, 21)),
        legs=pricing.Legs.POSTPONED,
    )
    model = pricing.MarketModel(volatility=0.5, **({"paths": paths} if paths else {}))

    def run() -> list[float]:
        with pricing.supervised(threads=threads):
            price = pricing.price_option(option, market, model)
        return [price.unit_premium, price.standard_error or 0.0]

    return run
