"""Value at risk. Each expected profit is from markets built afresh on quotes shocked here."""

from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from datetime import timedelta
from multiprocessing import active_children
from operator import methodcaller

import loky
import numpy as np
import pytest

import pricing
from pricing.engine import tasks, workers
from tests.pricing.days import name_on
from tests.pricing.test_scenarios import (
    CONTRACTS,
    PAYER,
    SPREADS,
    TODAY,
    book_on,
    by_days,
    index_of,
    market,
    ois,
    surface,
    values,
)


def dates(count):
    return [TODAY - timedelta(days=count - 1 - n) for n in range(count)]


def walk(seed, start, count=21, step=0.03):
    return start * np.exp(np.random.default_rng(seed).normal(0, step, count).cumsum())


def run(spreads, on=None, contracts=CONTRACTS[:1], **more):
    """One curve with this history, by tenor."""
    history = pricing.History(dates=dates(len(spreads["5Y"])), spreads={"A": spreads})
    more = {"confidence": 0.5} | more
    return pricing.value_at_risk(book_on("A", contracts), {"A": on or market()}, history, **more)


def codes(found):
    return [warning.code for warning in found.warnings]


@pytest.mark.parametrize(("horizon", "changes"), [(1, "relative"), (5, "absolute")])
def test_each_profit_equals_repricing(horizon, changes):
    levels = {"2Y": walk(1, 0.005), "7Y": walk(2, 0.012)}
    rates = {"1Y": walk(3, 0.03), "10Y": walk(4, 0.03)}
    volatility = walk(5, 0.7)
    bond = pricing.Bond(maturity=CONTRACTS[2].maturity, coupon_rate=0.05)

    def book(level):
        option = pricing.Position(curve="A", contract=PAYER, model=pricing.Black(volatility=level))
        return [*book_on("A", [*CONTRACTS, bond]), option]

    def value(on, level):
        return pricing.evaluate(book(level), {"A": on})["present_value"].sum()

    expected = []
    for first in range(21 - horizon):
        last = first + horizon
        ratios = {tenor: own[last] / own[first] for tenor, own in levels.items()}
        steps = {tenor: own[last] - own[first] for tenor, own in levels.items()}
        spreads = {
            t: s * by_days(ratios, t) if changes == "relative" else s + by_days(steps, t)
            for t, s in SPREADS.items()
        }
        moves = [own[last] - own[first] for own in rates.values()]
        discount = ois(lambda months, moves=moves: np.interp(months, [12, 120], moves))
        after = value(
            market(spreads, discount=discount), 0.5 * volatility[last] / volatility[first]
        )
        expected.append(after - value(market(), 0.5))
    history = pricing.History(
        dates=dates(21), spreads={"A": levels}, rates={"usd": rates}, volatilities={"A": volatility}
    )
    found = pricing.value_at_risk(
        book(0.5),
        {"A": market()},
        history,
        confidence=0.85,
        horizon=horizon,
        spread_changes=changes,
    )
    total, losses = found.totals["USD"], sorted(-np.array(expected), reverse=True)
    assert total.pnl == pytest.approx(expected, abs=1e-3)
    assert (found.tail, found.warnings) == (3, ())  # of 20, exactly; and of 16, rounded up from 2.4
    assert total.var == pytest.approx(losses[2], abs=1e-3)
    assert total.expected_shortfall == pytest.approx(np.mean(losses[:3]), abs=1e-3)
    assert total.worst[0] == np.argmin(expected)


@pytest.mark.parametrize(
    ("count", "tail", "warned"), [(100, 1, []), (101, 2, []), (50, 1, ["short_history"])]
)
def test_the_tail_is_counted_exactly(count, tail, warned):
    found = run({"5Y": walk(1, 0.01, count + 1)}, confidence=0.99)
    assert (found.tail, codes(found)) == (tail, warned)


def test_an_upfront_keeps_its_quoted_spread_as_rates_move():
    quote = pricing.Upfront(maturity="5Y", upfront=0.2, coupon=0.01)
    today = market(credit=pricing.CdsQuotes(quotes=[quote]))
    spread = pricing.price_cds(CONTRACTS[0], today).quoted_spread
    after = market({"5Y": 1.1 * spread}, quoted=True, discount=ois(lambda _: 0.01))
    history = pricing.History(
        dates=dates(2), spreads={"A": {"5Y": [0.01, 0.011]}}, rates={"USD": {"5Y": [0.02, 0.03]}}
    )
    found = pricing.value_at_risk(book_on("A"), {"A": today}, history)
    assert found.totals["USD"].pnl == pytest.approx((values(after) - values(today)).sum(), abs=1e-3)


def test_shares_add_up_and_currencies_stay_apart():
    markets = {"A": market(), "B": market(), "C": market(currency="EUR"), "D": market()}
    spreads = {label: {"5Y": walk(seed, 0.01)} for seed, label in enumerate(["A", "B", "C", "d"])}
    book = [each for label in "ABCDE" for each in book_on(label)]
    history = pricing.History(dates=dates(21), spreads=spreads)
    found = pricing.value_at_risk(book, markets, history, confidence=0.9)
    usd, alone = found.totals["USD"], run(spreads["B"], contracts=CONTRACTS).totals["USD"]
    assert sum(usd.shortfall_by_curve.values()) == pytest.approx(usd.expected_shortfall)
    assert usd.shortfall_by_curve["B"] == pytest.approx(-alone.pnl[usd.worst[:2]].mean())
    assert list(found.totals["EUR"].shortfall_by_curve) == ["C"]
    assert (found.without_history["spreads"], len(found.errors)) == (["D"], len(CONTRACTS))
    assert "for D, so" in found.warnings[1].detail
    assert "also has d" in found.warnings[1].detail


def test_gaps_are_counted_and_lose_no_move():
    found = run({"1Y": [0.01, None, np.nan, 0.01, 0.01], "5Y": [0.01, 0.011, None, 0.0132, 0.0132]})
    parallel = run({"5Y": [0.01, 0.011, 0.011, 0.0132, 0.0132]})
    assert found.totals["USD"].pnl.tolist() == parallel.totals["USD"].pnl.tolist()
    assert (found.gaps["spreads"], codes(found)) == ({"A": 3}, ["history_gaps"])


@pytest.mark.parametrize("takes_stacks", [True, False])
def test_a_curve_that_floors_is_valued_and_named(monkeypatch, takes_stacks):
    monkeypatch.setattr("pricing.products.cds.pricer.CdsPricer.takes_stacks", takes_stacks)
    levels = {"3Y": [0.02, 0.02, 0.02, 0.005], "5Y": [0.02, 0.021, 0.013, 0.013]}
    found = run(levels, spread_changes="absolute")
    for index, changes in ((1, {"3Y": 0.0, "5Y": -0.008}), (2, {"3Y": -0.015, "5Y": 0.0})):
        quotes = [
            pricing.ParSpread(maturity=tenor, spread=max(spread + by_days(changes, tenor), 0))
            for tenor, spread in SPREADS.items()
        ]
        after = market(credit=pricing.CdsQuotes(quotes=quotes, on_negative_hazard="floor"))
        expected = (values(after) - values(market()))[0]
        assert found.totals["USD"].pnl[index] == pytest.approx(expected, abs=1e-4)
    assert (found.floored, codes(found)) == ({"A": 2}, ["hazard_floored"])


def test_a_scenario_that_no_curve_reaches_is_named():
    found = run({"1Y": [0.01] * 3, "5Y": [0.01, 0.01, 90.0]})
    assert found.totals["USD"].pnl_missing.tolist() == [0, 1]
    assert (found.failures["A"].scenarios, codes(found)) == ([1], ["scenarios_left_out"])


def test_an_option_follows_its_surface_or_else_its_curve():
    def found(volatilities):
        book = [pricing.Position(curve="A", contract=PAYER, model="run")]
        data = pricing.MarketData({"A": market()}, {"run": surface(0.5)})
        history = pricing.History(dates=dates(2), volatilities=volatilities)
        return pricing.value_at_risk(book, data, history)

    after, before = (
        pricing.price_option(PAYER, market(), pricing.Black(volatility=each)) for each in (0.6, 0.5)
    )
    for given in ({"A": [1, 1.2]}, {"run": [1, 1.2]}, {"A": [1, 3], "run": [1, 1.2]}):
        assert found(given).totals["USD"].pnl == pytest.approx(after.premium - before.premium)
        assert found(given).without_history["volatilities"] == []
    assert found({}).without_history["volatilities"] == ["run"]


def test_an_index_with_no_history_follows_its_names():
    index = index_of("X", "Y")
    book, shock = book_on("A", CONTRACTS[:1]), pricing.SpreadShock(relative=0.5, curves="X")
    history = pricing.History(dates=dates(2), spreads={"X": {"5Y": [0.02, 0.03]}})
    found = pricing.value_at_risk(book, {"A": index}, history)
    scenarios = [pricing.Scenario(name="X", spreads=shock)]
    (expected,) = pricing.evaluate(book, {"A": index}, scenarios=scenarios).pnl
    assert found.totals["USD"].pnl == pytest.approx(expected)
    assert expected > 1e5
    assert found.without_history["spreads"] == ["Y"]
    assert "also has" not in found.warnings[0].detail


def test_a_constituent_follows_only_the_first_of_its_names_that_has_a_history():
    def profit(names, **ends):
        spreads = {label: {"5Y": [0.02, end]} for label, end in ends.items()}
        history = pricing.History(dates=dates(2), spreads=spreads)
        found = pricing.value_at_risk(book_on("A", CONTRACTS[:1]), {"A": index_of(*names)}, history)
        return found.totals["USD"].pnl.item()

    assert profit([["Own", "X"], "X"], Own=0.03, X=0.025) == profit(["Own", "X"], Own=0.03, X=0.025)


def test_the_library_warns_of_what_would_make_the_figure_wrong():
    def warned(markets, spread_changes="relative", **history):
        book = [each for label in "AB" for each in book_on(label, CONTRACTS[:1])]
        history = {"spreads": {label: {"5Y": [0.01, 0.011, 0.012]} for label in "AB"}} | history
        history = pricing.History(dates=dates(3), **history)
        more = {"confidence": 0.5, "spread_changes": spread_changes}
        return codes(pricing.value_at_risk(book, markets, history, **more))

    sound = {"A": market(), "B": market()}
    assert warned(sound) == []
    assert warned({"A": market()}) == ["trades_left_out"]
    assert warned(sound | {"B": name_on(TODAY + timedelta(days=3))}) == ["mixed_valuation_dates"]
    assert warned(sound | {"B": name_on(TODAY, rate=1.2)}) == ["suspicious_unit"]
    assert warned(sound, rates={"USD": {"5Y": [3.7, 3.71, 3.7]}}) == ["suspicious_unit"]
    in_bp = {"A": {"5Y": [100, 100.01, 100.02]}, "B": {"5Y": [0.01] * 3}}
    assert warned(sound, "absolute", spreads=in_bp) == ["suspicious_unit"]
    assert warned(sound, spreads=in_bp) == []  # a ratio has no unit


@pytest.mark.parametrize(
    ("levels", "expected"),
    [([0.0106, 0.0105, 0.0107], ["suspicious_unit"]), ([0.035, 0.036, 0.034], [])],
)
def test_high_yield_prices_given_as_a_history_of_spreads_are_warned_of(levels, expected):
    high_yield = pricing.build_index_market(
        index="CDX.NA.HY.47",
        valuation_date=TODAY,
        discount=pricing.FlatRate(0.037),
        credit=pricing.CdsQuotes(
            quotes=[pricing.Upfront(maturity="5Y", upfront=-0.06, coupon=0.05)]
        ),
    )
    assert codes(run({"5Y": levels}, high_yield, [pricing.CreditDefaultSwap()])) == expected


@pytest.mark.parametrize(
    ("levels", "more", "words"),
    [
        ([0.01, 0.0], {}, "above zero"),
        ([0.01, "wide"], {}, "numbers"),
        ([0.01], {}, "at least 2 dates"),
        ([0.01, 0.02], {"horizon": 0}, "from 1"),
        ([0.01, 0.02], {"confidence": 99}, "as 0.99"),
        ([0.01, 0.02], {"spread_changes": "log"}, "relative, absolute"),
    ],
)
def test_what_is_refused(levels, more, words):
    with pytest.raises(pricing.PricingError, match=words):
        run({"5Y": levels}, **more)


class TestWhereItRuns:
    @pytest.fixture
    def profits(self, monkeypatch):
        """A small run, which is cut and shared out as a long one would be."""
        monkeypatch.setattr(tasks, "_LONGEST_TASK", 0.001)
        markets = dict.fromkeys("ABCDEF", market())
        spreads = {label: {"5Y": walk(seed, 0.01, 101)} for seed, label in enumerate(markets)}
        history = pricing.History(
            dates=dates(101), spreads=spreads, rates={"USD": {"5Y": walk(9, 0.03, 101)}}
        )
        book = [each for label in markets for each in book_on(label, 500 * CONTRACTS)]

        def profits(threads=1, check=None, **more):
            with pricing.supervised(threads=threads, check=check):
                found = pricing.value_at_risk(book, markets, history, **more)
            return found.totals["USD"].pnl.tolist()

        return profits

    def test_a_curves_trades_may_be_cut_into_pieces(self, profits, monkeypatch):
        pieces, whole = [], []
        cut = profits(on_progress=pieces.append)
        monkeypatch.setattr(tasks, "_LONGEST_TASK", 1000)
        assert cut == pytest.approx(profits(on_progress=whole.append), rel=1e-12)
        assert len(pieces) > len(whole)

    def test_threads_and_executors_give_the_same_digits(self, profits, monkeypatch):
        on_threads, done = workers._on_threads, []
        monkeypatch.setattr(workers, "_on_threads", lambda *a: done.append(0) or on_threads(*a))
        assert profits(threads=3) == profits()
        assert done == [0]
        with ThreadPoolExecutor(2) as executor:
            assert profits(executor=executor, on_progress=done.append) == profits()
        assert sum(done) == 18_000

    def test_so_does_a_helper_process_and_it_ends_with_the_run(self, profits, monkeypatch):
        monkeypatch.setattr(workers, "_helper_count", lambda *_: 1)
        before, here, run_batch = set(active_children()), [], workers.Batch.run

        def slowly(batch):
            """The caller would otherwise be done before its helper had started."""
            if not here:
                wait(submitted, timeout=120)
            here.append(batch)
            return run_batch(batch)

        submitted, submit = [], loky.ProcessPoolExecutor.submit

        def recorded(pool, _, batch):
            submitted.append(submit(pool, methodcaller("run"), batch))
            return submitted[-1]

        expected = profits()
        monkeypatch.setattr(workers.Batch, "run", slowly)
        monkeypatch.setattr(loky.ProcessPoolExecutor, "submit", recorded)
        assert profits(threads=2) == expected
        assert len(here) == 1 < len(submitted)
        assert set(active_children()) == before

    @pytest.mark.parametrize("helpers", [0, 1])
    def test_a_run_stops_when_told(self, profits, monkeypatch, helpers):
        monkeypatch.setattr(workers, "_helper_count", lambda *_: helpers)
        before, done = set(active_children()), []

        def check():
            if sum(done):
                raise CancelledError

        with pytest.raises(CancelledError):
            profits(threads=2, check=check, on_progress=done.append)
        assert sum(done) < 18_000
        assert set(active_children()) == before

    def test_a_worker_of_another_version_does_nothing(self):
        with pytest.raises(pricing.WorkerError, match="another version"):
            workers.Batch([], "source 0123").run()
