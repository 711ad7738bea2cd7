"""A Python caller's arguments as the forms that the file readers take, and their findings back."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path
from typing import IO, Any, TypeVar

import pricing
from pricing.curves.inputs import RateInput
from pricing.dates.reading import as_date
from pricing.errors import PricingError, PricingWarning, require
from pricing.io.context import Context
from pricing.io.curves.discount import LibraryRates
from pricing.io.files.headings import squash
from pricing.io.files.schemas import Defaults, QuoteUpload, ReadAs, Upload
from pricing.io.files.trade_columns import FIELDS
from pricing.io.problems import errors_in
from pricing.io.validation import Validator

Source = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]
"""A file's path or its bytes, or the open file."""

AnyUpload = TypeVar("AnyUpload", bound=Upload)

_NEARLY_A_FIELD = 0.85  # as difflib scores two spellings
_MOST_ROWS_NAMED = 3


class InputWarning(UserWarning):
    """A file or table was read, but something in it was assumed or left out."""


class Caller(Context):
    def field_name(self, field: str) -> str:
        return field.removeprefix("defaults.").replace("discounts", "discount")


def quote_upload(
    file: Source,
    *,
    discount: object = None,
    currency: str | None = None,
    valuation_date: object = None,
    recovery: float | None = None,
    on_negative_hazard: str = pricing.OnNegativeHazard.FAIL,
    **options: Any,
) -> QuoteUpload:
    day = None if valuation_date is None else str(as_date(valuation_date, "valuation_date"))
    given = {"currency": currency, "valuation_date": day, "recovery": recovery}
    credit = {"on_negative_hazard": on_negative_hazard}
    defaults = Validator[Defaults](Defaults)(given | {"credit": credit})
    for name in QuoteUpload.repeatable:
        files = options.get(name, ())
        several = files if isinstance(files, list | tuple) else [files]
        options[name] = [bytes_of(each, name) for each in several]
    upload = upload_of(QuoteUpload, bytes_of(file, "file"), options)
    return upload.model_copy(update={"defaults": defaults.model_copy(update=_discounts(discount))})


def upload_of(schema: type[AnyUpload], file: bytes, options: Mapping[str, Any]) -> AnyUpload:
    form = dict(options)
    if form.get("as_of") is not None:
        form["as_of"] = str(as_date(form["as_of"], "as_of"))
    return Validator[AnyUpload](schema)(form | {"file": file})


def bytes_of(file: Any, argument: str) -> bytes:
    if isinstance(file, str | os.PathLike):
        return Path(file).read_bytes()
    content = file.read() if hasattr(file, "read") else file
    if isinstance(content, str):
        return content.encode("utf-8-sig")
    detail = f"{argument} must be a path, bytes or an open file, not a {type(file).__name__}."
    require(isinstance(content, bytes | bytearray | memoryview), detail, argument)
    return bytes(content)


def _discounts(discount: object) -> dict[str, Any]:
    """As `Defaults` holds them."""

    def form(rates: object) -> LibraryRates:
        if not isinstance(rates, RateInput):
            detail = "discount must be rates, such as pricing.FlatRate(0.03), or a dict of them."
            raise PricingError(detail, "discount")
        return LibraryRates(rates=rates)

    if isinstance(discount, Mapping):
        return {"discounts": {str(key).upper(): form(each) for key, each in discount.items()}}
    return {} if discount is None else {"discount": form(discount)}


@contextmanager
def in_python_terms(file: str = "file") -> Iterator[None]:
    """Makes an error's path lead to an argument."""
    try:
        yield
    except PricingError as error:
        for each in errors_in(error):
            path = [part for part in each.path if part not in ("defaults", "credit")]
            each.path = tuple(file if part == "file" else part for part in path)
        raise


def worth_a_warning(found: Iterable[PricingWarning], read_as: ReadAs) -> list[PricingWarning]:
    """A table may have columns of its own. Only one that looks like a misspelt field is named."""
    read = set(read_as["columns"].values())
    absent = {squash(name): name for name in FIELDS if name not in read}
    near = [
        PricingWarning("columns_ignored", f"The column {name!r} was not read. Is it {absent[key]}?")
        for name in read_as["ignored_columns"]
        for key in get_close_matches(squash(name), absent, n=1, cutoff=_NEARLY_A_FIELD)
    ]
    return [each for each in found if each.code != "columns_ignored"] + near


def warn(found: Iterable[PricingWarning], bad_rows: Sequence[str], *, depth: int = 3) -> None:
    messages = [each.detail for each in found]
    if bad_rows:
        first = " ".join(bad_rows[:_MOST_ROWS_NAMED])
        messages.append(f"{len(bad_rows):,} row(s) did not load, and are in `errors`. {first}")
    for message in messages:
        warnings.warn(message, InputWarning, stacklevel=depth)
