"""Reads a book's curves and trades, each on its own, and has the core value the sound ones."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import pricing
from pricing.book.valuation import BookValuation
from pricing.errors import PricingError, Warnings, as_pricing_error, require
from pricing.io.book.schemas import (
    AnyTrade,
    BondTrade,
    CdsTrade,
    IndexSwaptionTrade,
    PortfolioRequest,
    SwaptionTrade,
    Trade,
)
from pricing.io.context import BuiltCurve, Context
from pricing.io.curves.lookup import find_curve
from pricing.io.curves.schemas import Curve, CurveOrId
from pricing.io.problems import Under
from pricing.io.products.index_option_answers import index_terms
from pricing.io.products.options_answers import premium_work
from pricing.io.validation import Validator, suggest
from pricing.io.work import MICROSECOND, bond_work, bump_count, legs_work, rebuild_work
from pricing.supervision import checkpoint

_validate_curve: Validator[Curve | str] = Validator(CurveOrId)
_validate_trade: Validator[AnyTrade] = Validator(Trade)

_validate_cds: Validator[AnyTrade] = Validator(CdsTrade)  # spares most trades the union

_WORK_PER_TRADE = 15 * MICROSECOND
_WORK_PER_PROFIT = 20 * MICROSECOND  # dearer than it is, to bound the size of the answer
_GREEK_REPRICINGS = 8
_MOST_LABELS_TO_SEARCH = 200


class Entry(NamedTuple):
    """What a sound trade's answer needs. Its schema is not kept: that is most of its memory."""

    position: int
    id: str | int
    curve: BuiltCurve
    warnings: Warnings = ()
    """For an option or a bond: about its terms and its curves."""
    with_cashflows: bool = False


@dataclass(frozen=True, kw_only=True)
class PricedBook:
    request: PortfolioRequest
    curves: dict[str, BuiltCurve | PricingError]
    entries: list[Entry]
    trades: list[pricing.Trade]
    """One for each entry, as is each list of the valuation."""
    valuation: BookValuation
    refusals: dict[int, PricingError]
    """By position in the request, for the trades that are not entries."""

    @property
    def markets(self) -> dict[str, pricing.Market]:
        return _markets(self.curves)

    def given(self, position: int, field: str) -> str | int | None:
        """A field of a trade as it was sent, even if the trade is not valid."""
        trade: Any = self.request.trades[position]
        value = trade.get(field) if isinstance(trade, dict) else None
        return value if type(value) is str or (type(value) is int and abs(value) < 2**63) else None

    def currency_of(self, label: object) -> str | None:
        """Also of a curve that did not build, if it can be told."""
        curve, given = self.curves.get(str(label)), self.request.curves.get(str(label))
        if isinstance(curve, BuiltCurve):
            return curve.market.currency
        currency = (
            str(given.get("currency", "USD")).strip().upper() if isinstance(given, dict) else ""
        )
        return currency if len(currency) == 3 and currency.isalpha() else None


def price_book(
    request: PortfolioRequest, context: Context, on_progress: Callable[[int], None] | None = None
) -> PricedBook:
    """`on_progress` is told how many more trades are done."""
    context.limit(request.trades, "max_trades", "trades", "trades")
    context.limit(request.curves, "max_curves", "curves", "curves")
    context.limit(request.scenarios, "max_scenarios", "scenarios", "scenarios")
    per_trade = _WORK_PER_TRADE + _WORK_PER_PROFIT * len(request.scenarios)
    context.spend(per_trade * len(request.trades) + 100 * MICROSECOND * len(request.curves))
    curves = {label: _read_curve(label, given, context) for label, given in request.curves.items()}

    reader = _TradeReader(request, curves, context)
    entries, trades, refusals = [], [], {}
    for position, given in enumerate(request.trades):
        try:
            entry, trade = reader.read(position, given)
        except _BadCurveError as bad:
            refusals[position] = bad.error
        except (PricingError, ArithmeticError) as error:
            refusals[position] = as_pricing_error(error).under("trades", position)
        else:
            entries.append(entry)
            trades.append(trade)
    _check_scenarios(request, trades)
    context.spend(reader.work())

    if on_progress is not None:
        on_progress(len(refusals))
    scenarios = [scenario.to_core() for scenario in request.scenarios]
    valuation = pricing.value_book(
        trades, _markets(curves), scenarios=scenarios, on_progress=on_progress
    )
    return PricedBook(
        request=request,
        curves=curves,
        entries=entries,
        trades=trades,
        valuation=valuation,
        refusals=refusals,
    )


def _markets(curves: dict[str, BuiltCurve | PricingError]) -> dict[str, pricing.Market]:
    return {label: curve.market for label, curve in curves.items() if isinstance(curve, BuiltCurve)}


def _read_curve(label: str, given: object, context: Context) -> BuiltCurve | PricingError:
    checkpoint()
    try:
        return find_curve(_validate_curve(given), context)
    except (PricingError, ArithmeticError) as error:
        return as_pricing_error(error).under("curves", label)


class _BadCurveError(Exception):
    def __init__(self, error: PricingError) -> None:
        self.error = error


class _TradeReader:
    """Turns trades into the core's, and keeps count of the work that they will take."""

    def __init__(
        self,
        request: PortfolioRequest,
        curves: dict[str, BuiltCurve | PricingError],
        context: Context,
    ) -> None:
        self.request, self.curves, self.context = request, curves, context
        self._all_risk, self._horizon = request.risk, cache(context.horizon)
        self._cds_years: dict[bool, dict[str, float]] = {
            risk: defaultdict(float) for risk in (False, True)
        }
        """By whether risk is wanted, then by curve."""
        self._other_work = 0.0
        self._bumped: set[str] = set()

    def read(self, position: int, given: object) -> tuple[Entry, pricing.Trade]:
        is_cds = type(given) is dict and given.get("kind") == "cds"
        terms = (_validate_cds if is_cds else _validate_trade)(given)
        label = terms.curve
        curve = self.curves.get(label)
        if type(curve) is not BuiltCurve:
            raise self._no_curve(label)
        if not isinstance(terms, CdsTrade):
            return self._read_other(position, terms, curve)
        contract, with_risk = terms.to_core(), self._all_risk or terms.risk
        years = self._horizon(curve.market.valuation_date, contract.maturity) + 1
        self._cds_years[with_risk][label] += years
        if terms.cashflows:
            self._other_work += 100 * MICROSECOND * years
        entry = Entry(position, terms.id, curve, (), terms.cashflows)
        return entry, pricing.Trade(label, contract, None, with_risk)

    def _no_curve(self, label: str) -> Exception:
        if isinstance(refusal := self.curves.get(label), PricingError):
            return _BadCurveError(refusal)
        labels = list(self.curves) if len(self.curves) <= _MOST_LABELS_TO_SEARCH else []
        return PricingError(
            f"No curve in this book is labelled {label!r}.{suggest(label, labels)}", "curve"
        )

    def _read_other(
        self,
        position: int,
        terms: SwaptionTrade | IndexSwaptionTrade | BondTrade,
        curve: BuiltCurve,
    ) -> tuple[Entry, pricing.Trade]:
        market, warnings, context = curve.market, curve.warnings, self.context
        checkpoint()
        if isinstance(terms, BondTrade):
            trade = pricing.Trade(terms.curve, terms.to_core(), None, terms.risk or self._all_risk)
            work = bond_work(market, context.horizon(market.valuation_date, terms.maturity))
        else:
            option: pricing.Swaption | pricing.IndexOption
            if isinstance(terms, SwaptionTrade):
                option = terms.to_core(terms.model)
            else:
                more, about_names = index_terms(terms, curve, context, self.curves)
                option, warnings = (
                    pricing.IndexOption(**terms.option_terms(), **more),
                    warnings + about_names,
                )
            model = terms.model.to_core()
            trade = pricing.Trade(terms.curve, option, model, terms.greeks or self._all_risk)
            work = premium_work(option, model, market, context)
        bumps = (bump_count(market) + _GREEK_REPRICINGS) * trade.risk
        self._other_work += work * (1 + bumps + len(self.request.scenarios))
        if trade.risk:
            self._bumped.add(terms.curve)
        return Entry(position, terms.id, curve, warnings + terms.warnings()), trade

    def work(self) -> float:
        markets, scenarios = _markets(self.curves), len(self.request.scenarios)
        work = self._other_work
        for with_risk, by_curve in self._cds_years.items():
            for label, years in by_curve.items():
                valuations = 6 + 2 * scenarios + with_risk * bump_count(markets[label])
                work += valuations * legs_work(markets[label], years)
        bumped = self._bumped | self._cds_years[True].keys()
        for label, market in markets.items():
            work += rebuild_work(market) * (scenarios + (label in bumped) * bump_count(market))
        return work


def _check_scenarios(request: PortfolioRequest, trades: Sequence[pricing.Trade]) -> None:
    """A mistyped label would shock nothing, and look like a book without risk."""
    if not request.scenarios:
        return
    names = {
        name
        for trade in trades
        if isinstance(trade.contract, pricing.IndexOption)
        for constituent in trade.contract.constituents
        for name in constituent.names
    }
    seen = set()
    for i, scenario in enumerate(request.scenarios):
        with Under("scenarios", i):
            require(
                scenario.name not in seen, f"Two scenarios are named {scenario.name!r}.", "name"
            )
            seen.add(scenario.name)
            for j, shock in enumerate(scenario.spreads):
                for k, label in enumerate(shock.curves or ()):
                    require(
                        label in request.curves,
                        f"No curve is labelled {label!r}.",
                        "spreads",
                        j,
                        "curves",
                        k,
                    )
            for k, label in enumerate(scenario.defaults):
                known = label in request.curves or label in names
                require(known, f"No curve or constituent is named {label!r}.", "defaults", k)
