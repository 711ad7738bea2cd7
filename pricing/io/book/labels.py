"""Finds the curve that a row of a trade file means, however the row spells it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Self, TypeVar

from pricing.indices.series import USUAL_TENOR, IndexSeries, latest_version
from pricing.indices.spellings import read_index_name
from pricing.io.book.groups import TradeGroups, distinct
from pricing.io.context import BuiltCurve
from pricing.io.files.cells import name_key
from pricing.io.market import RequestMarket, UnavailableCurve
from pricing.market.data import Unavailable

Item = TypeVar("Item")


class CurveLabels:
    def __init__(self, labels: Iterable[str], series: Mapping[str, IndexSeries]) -> None:
        """`series` has those of the labels that are named indices."""
        self._exact = dict.fromkeys(labels)
        self._folded: dict[str, list[str]] = defaultdict(list)
        for label in self._exact:
            self._folded[name_key(label)].append(label)
        self._indices: dict[tuple[str, int], list[str]] = defaultdict(list)
        for label, each in series.items():
            self._indices[each.family.name, each.series].append(label)
        self._series = series

    @classmethod
    def of(cls, market: RequestMarket) -> Self:
        series = {label: own for label, each in market.curves.items() if (own := _series_of(each))}
        return cls(market.curves, series)

    def label(self, written: str) -> str:
        """In any letter case. What fits no curve, or several, stays as it is written."""
        same = [written] if written in self._exact else self._folded.get(name_key(written))
        if same and len(same) == 1:
            return latest_version(same[0], self._series)
        fitting = same or self._of_the_series(written)
        return fitting[0] if len(fitting) == 1 else written

    def respell_trades(self, trades: TradeGroups) -> TradeGroups:
        labels, index = distinct([label and self.label(label) for label in trades.labels])
        return replace(trades, labels=labels, label_of_trade=index[trades.label_of_trade])

    def respell_surfaces(self, surfaces: Mapping[str, Item]) -> dict[str, Item]:
        """A surface is known as it is written, and by the label of its curve."""
        return {self.label(name): each for name, each in surfaces.items()} | dict(surfaces)

    def with_aliases(
        self, items: Mapping[str, Item], labels: Iterable[str | None]
    ) -> dict[str, Item]:
        """Each item also under any of these labels that means its curve."""
        meant = {written: self.label(written) for written in labels if written}
        aliases = {written: items[label] for written, label in meant.items() if label in items}
        return {**items, **aliases}

    def _of_the_series(self, written: str) -> list[str]:
        """A series in any vendor's spelling. A trade goes on to each new version of its series.

        A curve whose name gives another tenor than the 5Y serves only that tenor. A spelling with
        no tenor fits all of several such curves, since the trade's own may be any.
        """
        index = read_index_name(written) if self._indices else None
        labels = self._indices.get((index.family.name, index.series or 0)) if index else None
        if index is None or not labels:
            return []
        tenors = {self._series[label].tenor for label in labels}
        if index.tenor is None and len(tenors) > 1:
            return labels
        own, usual = (self._latest(labels, tenor) for tenor in (index.tenor, USUAL_TENOR))
        if own and usual and self._series[own[0]].version < self._series[usual[0]].version:
            return own + usual  # the later version may or may not be quoted at this tenor
        return own or usual

    def _latest(self, labels: list[str], tenor: str | None) -> list[str]:
        """Those of the last version that is named with this tenor."""
        series = {label: own for label in labels if (own := self._series[label]).tenor == tenor}
        last_version = max((each.version for each in series.values()), default=None)
        return [label for label, each in series.items() if each.version == last_version]


def _series_of(curve: BuiltCurve | Unavailable) -> IndexSeries | None:
    """A version that did not build still counts, or its trades would go to the one before it."""
    if isinstance(curve, BuiltCurve):
        return curve.market.index.series if curve.market.index else None
    return curve.series if isinstance(curve, UnavailableCurve) else None


def respelt(trades: TradeGroups, market: RequestMarket) -> tuple[TradeGroups, RequestMarket]:
    """A file's trades with their curves spelt as the market labels them, and that market."""
    labels = CurveLabels.of(market)
    surfaces = labels.respell_surfaces(market.surfaces)
    return labels.respell_trades(trades), RequestMarket(market.curves, market.context, surfaces)


def under_labels(market: RequestMarket, labels: Sequence[str | None]) -> RequestMarket:
    """With each curve and its surface also under any of these labels that means it.

    Two days' markets may spell a curve differently. An index does when its version rises.
    """
    own = CurveLabels.of(market)
    surfaces = own.with_aliases(own.respell_surfaces(market.surfaces), labels)
    return RequestMarket(own.with_aliases(market.curves, labels), market.context, surfaces)
