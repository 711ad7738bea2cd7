"""The rows of a JSON array of flat objects, as web services answer them."""

from pricing.errors import PricingError
from pricing.io.files.cells import Cell, Row, as_cell, require_fits, tidy
from pricing.io.json_text import parse_json
from pricing.io.problems import ServiceError

_MOST_NESTING = 10


def record_rows(text: str) -> list[Row]:
    """The keys as row 0, then a row for each object. The array may stand inside one object."""
    try:
        records = parse_json(text.encode(errors="replace"), max_nesting=_MOST_NESTING)
    except ServiceError as error:
        raise PricingError(error.detail.replace("The body", "The file"), "file") from None
    if isinstance(records, dict):
        arrays = [value for value in records.values() if isinstance(value, list)]
        records = arrays[0] if len(arrays) == 1 else None
    if not isinstance(records, list) or not all(isinstance(each, dict) for each in records):
        raise _not_a_table()
    keys = list(dict.fromkeys(key for record in records for key in record))
    require_fits(rows=len(records), cells=len(records) * len(keys))
    rows = [
        Row(number, [_cell(record.get(key)) for key in keys])
        for number, record in enumerate(records, start=1)
    ]
    return [Row(0, list(map(tidy, keys))), *(row for row in rows if any(row.cells))]


def _cell(value: object) -> Cell:
    if isinstance(value, dict | list):
        raise _not_a_table()
    return as_cell(value)


def _not_a_table() -> PricingError:
    return PricingError(
        "This JSON is not a table, which is an array of objects that hold only text and numbers. "
        "If it is a request, send it as the body of its own route.",
        "file",
    )
