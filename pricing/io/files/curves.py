"""A quote file as bootstrapped curves."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple, cast

from pricing.errors import PricingError, PricingWarning, as_pricing_error
from pricing.io.context import BuiltCurve, Context
from pricing.io.curves.discount import Discount
from pricing.io.curves.lookup import find_curve, validate_curve
from pricing.io.curves.schemas import Curve
from pricing.io.files.cells import BadRowError
from pricing.io.files.quote_groups import Group, named_groups
from pricing.io.files.quote_layouts import QUOTES, find_layout
from pricing.io.files.quote_rows import Entry, Key, QuoteRows
from pricing.io.files.schemas import Defaults, QuoteUpload, ReadAs, RowError
from pricing.io.files.table import read_table
from pricing.io.files.values import listed, row_error
from pricing.io.problems import FieldsError, TooLargeError
from pricing.supervision import checkpoint

_MOST_SHARED_INPUTS = 2_000_000  # every curve's definition repeats its rates and holidays
_MOST_QUOTES_PER_CURVE = 50  # on average
_USUAL_CURRENCY: str = Curve.model_fields["currency"].default
_USUAL_RECOVERY: float = Curve.model_fields["recovery"].default


class FileCurve(NamedTuple):
    definition: Curve
    built: BuiltCurve
    warnings: list[PricingWarning]
    """About its rows."""


class QuoteFile(NamedTuple):
    curves: dict[str, FileCurve]
    errors: list[RowError]
    faults: dict[str, RowError]
    """By name, the first bad row of each curve that failed or lacks a quote."""
    warnings: list[PricingWarning]
    read_as: ReadAs


def read_curves(upload: QuoteUpload, context: Context) -> QuoteFile:
    table = read_table(upload, QUOTES, context)
    layout = find_layout(table, upload)
    rows = QuoteRows(table, layout, upload)
    entries, by_key = _gather(rows, upload, context)
    groups = named_groups(by_key)
    context.limit(groups, "max_curves", "curves", "file")

    builder = _Builder(upload.defaults, groups, context)
    curves = {group.name: curve for group in groups if (curve := builder.build(group))}
    faults = _faults(entries, groups)
    for name in faults.keys() & curves.keys():
        detail = f"The curve is built without row {faults[name]['row']}: {faults[name]['detail']}"
        curves[name].warnings.append(PricingWarning("row_left_out", detail))

    read_as = rows.values.read_as(layout.name, layout.meanings())
    read_as["spread_type"] = listed(kind for kind, _ in rows.spread_types)
    read_as["spread_type_from"] = listed(source for _, source in rows.spread_types)
    warnings = [*rows.values.warnings(), *builder.warnings(), *_unused_fields(upload, read_as)]
    errors = [row_error(entry.row, entry.fault) for entry in entries if entry.fault]
    # In a column per security, one bad date fails every cell of its row.
    errors = list({tuple(error.values()): error for error in errors}.values())
    return QuoteFile(curves, errors, faults, warnings, read_as)


def _most_quotes(context: Context) -> int:
    return context.most("max_curves") * _MOST_QUOTES_PER_CURVE


def _gather(
    rows: QuoteRows, upload: QuoteUpload, context: Context
) -> tuple[list[Entry], dict[Key, list[Entry]]]:
    entries, by_key, quotes = [], defaultdict(list), 0
    for entry in rows:
        entries.append(entry)
        if entry.key:
            by_key[entry.key].append(entry)
        quotes += len(entry.quotes) or 1
        if len(by_key) > context.most("max_curves") or quotes > _most_quotes(context):
            raise TooLargeError(
                f"The file has more than {context.most('max_curves'):,} curves or "
                f"{_most_quotes(context):,} quotes (PRICER_MAX_CURVES). "
                "Split it, or set as_of to read one day.",
                "file",
            )
    unsettled = rows.values.missing_units()
    if any(key.date is None for key in by_key):
        detail = "The file has no date column. Give the valuation_date in defaults."
        unsettled.append(PricingError(detail, "defaults", "valuation_date"))
    if unsettled:
        raise FieldsError(" ".join(each.detail for each in unsettled), unsettled)
    if not entries and upload.as_of:
        raise PricingError(f"The file has no quotes for {upload.as_of}.", "as_of")
    if not entries:
        raise PricingError("The file has no quotes: every value is a gap.", "file")
    return entries, by_key


def _faults(entries: list[Entry], groups: list[Group]) -> dict[str, RowError]:
    """A row whose date or currency cannot be read may belong to any curve of its name."""
    strays = {entry.name.casefold(): entry for entry in reversed(entries) if entry.key is None}
    faults = {each.name: row_error(each.row, each.fault) for each in strays.values() if each.fault}
    for group in groups:
        suspects = list(group.entries)
        stray = strays.get(group.key.name)
        if stray and not stray.block.stated:
            suspects.append(stray)
        faults.pop(group.name, None)
        for entry in reversed(suspects):
            if entry.fault:
                faults[group.name] = row_error(entry.row, entry.fault)
    return faults


def _unused_fields(upload: QuoteUpload, read_as: ReadAs) -> Iterator[PricingWarning]:
    read = read_as["spread_type"]
    if upload.spread_type and read and upload.spread_type not in read:
        detail = f"spread_type is {upload.spread_type}, but the file's spreads are headed {read}."
        yield PricingWarning("field_not_used", detail)


class _Builder:
    """Completes each group from the defaults and bootstraps it, or marks its rows as bad."""

    def __init__(self, defaults: Defaults, groups: list[Group], context: Context) -> None:
        self._defaults, self._groups, self._context = defaults, groups, context
        self._discounts = dict(defaults.discounts)
        self._shared_inputs = 0
        currencies = {group.key.currency or _USUAL_CURRENCY for group in groups}
        self._uncovered = sorted(currencies - self._discounts.keys())
        self._taken_for: str | None = None
        if defaults.discount is not None:
            if defaults.currency is None and len(self._uncovered) == 1:
                self._taken_for = self._uncovered[0]
            if currency := defaults.currency or self._taken_for:
                self._discounts[currency] = defaults.discount

    def build(self, group: Group) -> FileCurve | None:
        checkpoint()
        group.merge(cast(date, group.key.date))  # a file without dates was refused
        sound = group.sound_entries
        if not group.quotes:
            if len(sound) == len(group.entries):
                sound[0].fault = BadRowError(f"There are no quotes for {group.name}.")
            return None
        currency = group.key.currency or _USUAL_CURRENCY
        if currency not in self._discounts:
            for entry in sound:
                column = entry.block.fields.get("currency")
                entry.fault = BadRowError(self._no_discount(currency), column)
            return None
        self._shared_inputs += _size(self._discounts[currency])
        self._shared_inputs += len(self._defaults.coupon_holidays or ())
        if self._shared_inputs > max(_MOST_SHARED_INPUTS, self._context.most("max_curves")):
            raise TooLargeError(
                f"The curves would repeat more than {_MOST_SHARED_INPUTS:,} rates and holidays. "
                "Split the file, or give fewer.",
                "defaults",
            )
        quotes = [group.quotes[maturity] for maturity in sorted(group.quotes)]
        try:
            definition = self._define(group, currency)
            return FileCurve(definition, find_curve(definition, self._context), group.warnings)
        except (PricingError, ArithmeticError) as error:
            refusal = as_pricing_error(error)
        entry, column = sound[0], None
        match refusal.path:
            case ("credit", "quotes", int(place), *_):
                quote, column = quotes[place], quotes[place].column
                entry = next(each for each in sound if quote in each.quotes)
        about = " on the discount curve in defaults" if refusal.path[:1] == ("discount",) else ""
        entry.fault = BadRowError(f"{group.name} was not built{about}. {refusal.detail}", column)
        return None

    def _define(self, group: Group, currency: str) -> Curve:
        defaults, discount = self._defaults, self._discounts[currency]
        recovery = defaults.recovery if group.recovery is None else group.recovery
        if recovery is None:
            recovery = _USUAL_RECOVERY
            detail = f"Neither the file nor defaults gives a recovery, so it is {recovery:.0%}."
            group.warnings.append(PricingWarning("recovery_assumed", detail))
        quotes = [group.quotes[maturity].terms for maturity in sorted(group.quotes)]
        curve = validate_curve(
            {
                "valuation_date": str(group.key.date),
                "currency": currency,
                "recovery": recovery,
                "discount": discount,
                "credit": {"quotes": quotes, **dict(defaults.credit)},
            }
        )
        return curve.model_copy(update={"coupon_holidays": defaults.coupon_holidays})

    def _no_discount(self, currency: str) -> str:
        defaults, cure = self._defaults, f"Give one in defaults.discounts, under {currency}."
        if defaults.discount is None:
            return f"There is no discount curve for {currency}. {cure}"
        if defaults.currency:
            return f"The discount curve is for {defaults.currency}, not {currency}. {cure}"
        return (
            f"The file has {', '.join(self._uncovered[:10])}, and the discount curve does not say "
            f"whether it is for {currency}. Set defaults.currency, or give a curve for each "
            "currency in defaults.discounts."
        )

    def warnings(self) -> Iterator[PricingWarning]:
        keys = [group.key for group in self._groups]
        if any(key.currency is None for key in keys):
            detail = f"Neither the file nor defaults names a currency, so it is {_USUAL_CURRENCY}."
            yield PricingWarning("currency_assumed", detail)
        elif self._taken_for:
            detail = (
                f"defaults names no currency, so its discount curve was taken to be for "
                f"{self._taken_for}, as the rows are."
            )
            yield PricingWarning("discount_currency_assumed", detail)
        days = {key.date for key in keys}
        if len(days) > 1:
            detail = f"The file has {len(days)} dates, and all use the same discount inputs."
            yield PricingWarning("several_dates", f"{detail} Set as_of to read one day.")
        given = self._defaults.valuation_date
        if given and days and given not in days:
            detail = f"defaults.valuation_date is {given}, but the file's own dates were used."
            yield PricingWarning("field_not_used", detail)


def _size(discount: Discount) -> int:
    return sum(len(value) for _, value in discount if isinstance(value, list))
