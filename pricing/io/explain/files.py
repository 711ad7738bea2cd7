"""One day's quote file as the market of a book that is explained."""

from collections.abc import Mapping, Sequence

from pricing.errors import PricingError
from pricing.io.context import BuiltCurve, Context
from pricing.io.files.book import QuotedCurves
from pricing.io.files.curves import QuoteFile
from pricing.io.market import RequestMarket, unavailable_curve
from pricing.io.surfaces.schemas import ReadSurface
from pricing.market.data import Unavailable


def market_of_day(
    labels: Sequence[str | None],
    quotes: QuoteFile,
    surfaces: Mapping[str, ReadSurface],
    context: Context,
    name: str,
) -> RequestMarket:
    """Under the trades' own labels, since the two days may spell a curve differently.

    An index does after a default, when its version rises. `name` is `before` or `after`.
    """
    quoted = QuotedCurves(quotes, context)
    curves: dict[str, BuiltCurve | Unavailable] = {}
    for written in filter(None, labels):
        label = quoted.label(written)
        if reason := quoted.why_unusable(label):
            curves[written] = unavailable_curve(PricingError(reason, name, "curves", written))
        else:
            curves[written] = quotes.curves[label].built
    by_label = quoted.with_aliases(quoted.respell_surfaces(surfaces), labels)
    return RequestMarket(curves, context, by_label)
