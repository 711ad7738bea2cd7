"""A quote file as bootstrapped curves."""

from datetime import date
from typing import NamedTuple

from pricing.errors import PricingError, PricingWarning, as_pricing_error
from pricing.indices.series import IndexSeries
from pricing.io.context import BuiltCurve, Context
from pricing.io.curves.discount import Discount, FlatRate
from pricing.io.curves.lookup import find_curve, validate_curve
from pricing.io.curves.schemas import Curve
from pricing.io.files.bad_rows import BadRow, summed_up
from pricing.io.files.cells import BadRowError
from pricing.io.files.discounts import Discounts, require_rates
from pricing.io.files.index_curves import IndexCurves
from pricing.io.files.quotes.history import Contracts, CurveQuotes, QuoteHistory, read_history
from pricing.io.files.schemas import QuoteUpload, ReadAs, RowError
from pricing.io.files.values import row_error
from pricing.io.problems import TooLargeError
from pricing.supervision import checkpoint
from pricing.wording import in_request

_MOST_SHARED_INPUTS = 2_000_000  # every curve's definition repeats its rates and holidays
_ANY_RATES = FlatRate(flat_rate=0.0)  # stands in while the rest of a curve is validated
_USUAL_RECOVERY: float = Curve.model_fields["recovery"].default


class FileCurve(NamedTuple):
    definition: Curve
    built: BuiltCurve
    warnings: list[PricingWarning]
    """About its rows."""


class QuoteFile(NamedTuple):
    curves: dict[str, FileCurve]
    errors: list[RowError]
    first_errors: dict[str, RowError]
    """By name, the first bad row of each curve that failed or lacks a quote."""
    warnings: list[PricingWarning]
    read_as: ReadAs
    series: dict[str, IndexSeries]
    """By name, of each index as the file gives it, whether or not its curve was built."""
    dates: list[date]
    """Of its quotes, whether or not any curve was built."""
    contracts: Contracts


def read_curves(upload: QuoteUpload, context: Context) -> QuoteFile:
    require_rates(upload, context)
    history = read_history(upload, context, most_curves=context.most("max_curves"))
    return build_curves(history, upload, context)


def build_curves(history: QuoteHistory, upload: QuoteUpload, context: Context) -> QuoteFile:
    """Every curve of a history, or of one day of it: `history.on(day)`."""
    context.limit(history.curves, "max_curves", "curves", "file")
    discounts = Discounts(upload, history.curves, context)
    indices = IndexCurves(upload, history.curves, context)
    builder = _Builder(upload, discounts, indices, context)
    built, bad_rows, first_errors = {}, list(history.bad_rows), dict(history.unplaced)
    for quoted in sorted(history.curves, key=indices.is_index):  # members before their index
        checkpoint()
        first_errors.pop(quoted.name, None)
        if quoted.first_error:
            first_errors[quoted.name] = quoted.first_error
        if quoted.quotes:
            outcome = builder.build(quoted)
            if isinstance(outcome, FileCurve):
                built[quoted.name] = outcome
            else:
                bad_rows += outcome
                first_errors.setdefault(quoted.name, row_error(outcome[0].row, outcome[0].error))
    curves = {each.name: built[each.name] for each in history.curves if each.name in built}
    warnings = [*history.warnings, *discounts.warnings(), *indices.warnings()]
    series = {each.name: each.series for each in history.curves if each.series}
    return QuoteFile(
        curves=curves,
        errors=summed_up(bad_rows),
        first_errors=first_errors,
        warnings=warnings,
        read_as=history.read_as,
        series=series,
        dates=history.dates,
        contracts=history.contracts,
    )


class _Builder:
    def __init__(
        self, upload: QuoteUpload, discounts: Discounts, indices: IndexCurves, context: Context
    ) -> None:
        self._defaults, self._context = upload.defaults, context
        self._discounts, self._indices = discounts, indices
        self._single_names: dict[str, Curve] = {}
        self._shared_inputs = 0

    def build(self, quoted: CurveQuotes) -> FileCurve | list[BadRow]:
        """The curve, completed from the defaults; or the rows that keep it from being built."""
        quotes = list(quoted.quotes.values())
        currency = self._discounts.currency_of(quoted)
        discount = self._discounts.find(currency, quoted.day)
        if discount is None:
            detail = self._discounts.why_none(currency)
            no_rates = BadRowError(detail, quoted.currency_column, code=f"no {currency} rates")
            return [BadRow(row, no_rates) for row in sorted({quote.row for quote in quotes})]
        self._count_shared_inputs(discount)
        warnings = [*quoted.warnings, *self._indices.default_warnings(quoted)]
        try:
            definition = self._define(quoted, currency, discount, warnings)
            built = find_curve(definition, self._context)
        except (PricingError, ArithmeticError) as failure:
            return [_blame(quoted, as_pricing_error(failure))]
        if error := quoted.first_error:
            detail = f"The curve is built without row {error['row']}: {error['detail']}"
            warnings.append(PricingWarning("row_left_out", detail))
        elif definition.index is None:
            self._single_names[quoted.name] = definition
        return FileCurve(definition, built, warnings)

    def _define(
        self, quoted: CurveQuotes, currency: str, discount: Discount, warnings: list[PricingWarning]
    ) -> Curve:
        defaults = self._defaults
        index = None
        if self._indices.is_index(quoted):
            index = self._indices.request(quoted, currency, self._single_names.get, warnings)
        elif quoted.factor not in (None, 1):
            detail = f"{quoted.name} is not a named index, so its factor was not used."
            warnings.append(PricingWarning("field_not_used", detail))
        known = (quoted.recovery, quoted.series.recovery if quoted.series else defaults.recovery)
        recovery = next((each for each in known if each is not None), None)
        if recovery is None:
            recovery, field = _USUAL_RECOVERY, self._context.field_name("defaults.recovery")
            detail = f"Neither the file nor {field} gives a recovery, so it is {recovery:.0%}."
            warnings.append(PricingWarning("recovery_assumed", detail))
        quotes = [quote.terms for quote in quoted.quotes.values()]
        curve = validate_curve(
            {
                "valuation_date": str(quoted.day),
                "currency": currency,
                "recovery": recovery,
                "discount": _ANY_RATES,
                "credit": {"quotes": quotes, **dict(defaults.credit)},
                "index": index,
            }
        ).model_copy(update={"discount": discount})
        if quoted.calendars:
            return curve.model_copy(update={"calendars": sorted(quoted.calendars)})
        holidays = {"coupon_holidays": defaults.coupon_holidays, "calendars": defaults.calendars}
        return curve.model_copy(update=holidays)

    def _count_shared_inputs(self, discount: Discount) -> None:
        """Bounds the size of the answer, unless the number of curves has no bound either."""
        self._shared_inputs += sum(len(value) for _, value in discount if isinstance(value, list))
        self._shared_inputs += len(self._defaults.coupon_holidays or ())
        if self._shared_inputs > max(_MOST_SHARED_INPUTS, self._context.most("max_curves")):
            raise TooLargeError(
                f"The curves would repeat more than {_MOST_SHARED_INPUTS:,} rates and holidays. "
                "Split the file, or give fewer.",
                "defaults",
            )


def _blame(quoted: CurveQuotes, error: PricingError) -> BadRow:
    """The row of the quote that failed, or else the curve's first."""
    quotes = list(quoted.quotes.values())
    row, column = min(quote.row for quote in quotes), None
    match error.path:
        case ("credit", "quotes", int(index), *_):
            row, column = quotes[index].row, quotes[index].column
    about = " on its discount curve" if error.path[:1] == ("discount",) else ""
    detail = f"{quoted.name} was not built{about}. {in_request(error.detail)}"
    return BadRow(row, BadRowError(detail, column, code=error.code))
