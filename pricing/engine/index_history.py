"""Finds an index's past in a history that labels it otherwise than today's market data does."""

from dataclasses import replace

from pricing.engine.history import History
from pricing.indices.series import USUAL_TENOR, IndexSeries
from pricing.market.data import MarketData
from pricing.market.market import Market


def with_index_labels(history: History, data: MarketData) -> History:
    """With the latest version of each series also under the label of each curve of that series.

    A label keeps its own history, unless that is of a version which its curve has left behind.
    """
    if not history.series:
        return history
    by_version = sorted(history.series.items(), key=lambda pair: pair[1].version)
    latest = {_first_version(own): label for label, own in by_version if label in history.spreads}
    spreads = dict(history.spreads)
    for (_, label), market in data.items():
        index = market.index if isinstance(market, Market) else None
        if index is None or index.series is None:
            continue
        # A curve's name need not give its version, but each default has raised that.
        version = max(index.series.version, 1 + len(index.defaults), 1 + (index.factor < 1))
        own = history.series.get(label)
        is_left_behind = own is not None and own.version < version
        series = _first_version(index.series)
        found = latest.get(series) or latest.get(replace(series, tenor=USUAL_TENOR))
        if found and (label not in spreads or is_left_behind):
            spreads[label] = history.spreads[found]
    return replace(history, spreads=spreads)


def _first_version(series: IndexSeries) -> IndexSeries:
    return replace(series, version=1)
