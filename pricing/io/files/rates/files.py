"""Reads the files of an import's `rates`, whichever form each has."""

from functools import partial

from pricing.io import arrow
from pricing.io.context import Context
from pricing.io.files import formats
from pricing.io.files.bad_rows import in_other_file
from pricing.io.files.encodings import decode
from pricing.io.files.package import Package, refusing_damage
from pricing.io.files.rates.dated import RateFile
from pricing.io.files.rates.isda import read_isda_rates, walk_text
from pricing.io.files.rates.tables import read_rate_table
from pricing.io.files.schemas import QuoteUpload
from pricing.io.files.table import declare_reading


def read_rates(upload: QuoteUpload, context: Context) -> RateFile:
    """The curves of all the files together."""
    together = RateFile([], [])
    for data in upload.rates or ():
        with in_other_file("rates"):
            curves, warnings = _read_file(data, upload, context)
        together.curves.extend(curves)
        together.warnings.extend(each for each in warnings if each not in together.warnings)
    return together


def _read_file(data: bytes, upload: QuoteUpload, context: Context) -> RateFile:
    """`read_table` declares its own work."""
    formats.refuse_other_binary(data)
    if formats.is_zip(data):
        package = Package(data, context)
        if not package.is_office_document:
            declare_reading(data, context)
            return _read_zip(package, context)
    elif not arrow.format_of(data) and formats.is_markup(text := decode(data, None).text):
        if "<interestratecurve" not in text.lower():
            raise formats.markup_error(text)
        declare_reading(data, context)
        return RateFile(read_isda_rates(walk_text(text), context), [])
    return read_rate_table(data, upload, context)


def _read_zip(package: Package, context: Context) -> RateFile:
    """Beside the XML stands a disclaimer, and a Mac adds a hidden twin of each file."""
    context.spend(package.cost)
    curves = []
    with refusing_damage():
        for name in package.names:
            if name.lower().endswith(".xml") and not name.startswith("__MACOSX"):
                curves += read_isda_rates(partial(package.walk, name), context)
    if not curves:
        raise formats.archive_error(package.names)
    return RateFile(curves, [])
