"""Parquet and Arrow, in and out. They need the extra `arrow`, which is loaded on first use."""

import struct
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import date
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Literal

import narwhals as nw

from pricing.engine.results import Array
from pricing.errors import PricingError, require
from pricing.io.arrow_sizes import BYTES_OF_A_VALUE, batch_offsets, unpacked_size
from pricing.io.context import Context
from pricing.io.problems import TooLargeError
from pricing.supervision import checkpoint

Format = Literal["parquet", "arrow", "arrow_stream"]

SUMMARY_KEY = "cds_pricer.summary"
"""In a table's metadata: the JSON answer, less what the table itself holds."""

_SIGNATURES: dict[bytes, Format] = {
    b"PAR1": "parquet",
    b"ARROW1\0\0": "arrow",
    b"\xff\xff\xff\xff": "arrow_stream",
}
_SECONDS_PER_UNPACKED_BYTE = 5e-9
_UNNAMED_INDEX = "__index_level_"  # how pandas starts the name of its column
_DAILY_PERIOD = b'{"freq": "D"}'


def format_of(data: bytes) -> Format | None:
    return next((name for start, name in _SIGNATURES.items() if data.startswith(start)), None)


def require_installed() -> None:
    require(
        find_spec("pyarrow"),
        "Parquet and Arrow need the arrow extra, which is not installed: "
        "pip install 'cds-pricer[arrow]'.",
    )


@cache
def pyarrow() -> Any:
    require_installed()
    import_module("pyarrow.parquet")
    return import_module("pyarrow")


def read_frame(data: bytes, context: Context) -> nw.DataFrame[Any]:
    """A struct's fields become columns such as `model.volatility`."""
    budget = _Budget(context)
    with _readable():
        read = _read_parquet if format_of(data) == "parquet" else _read_arrow
        table = read(data, budget)
        table.validate(full=True)  # damaged offsets would otherwise be followed
        table = _with_index_first(with_periods_as_dates(table)).flatten()
        names = table.column_names
        if len(set(names)) < len(names):
            raise PricingError("Two columns have the same name. Rename one.", "file")
        columns = [_without_views(column, budget) for column in table.columns]
        frame: nw.DataFrame[Any] = nw.from_native(pyarrow().table(columns, names), eager_only=True)
        return frame


def write_table(table: Mapping[str, Array], form: Format, summary: bytes) -> bytes:
    """A missing figure is null."""
    arrow = pyarrow()
    columns = {name: _as_arrow(column) for name, column in table.items()}
    whole, file = arrow.table(columns, metadata={SUMMARY_KEY: summary}), arrow.BufferOutputStream()
    if form == "parquet":
        texts = [name for name, column in table.items() if column.dtype == object and name != "id"]
        arrow.parquet.write_table(whole, file, use_dictionary=texts)
    else:
        open_writer = arrow.ipc.new_file if form == "arrow" else arrow.ipc.new_stream
        with open_writer(file, whole.schema) as writer:
            writer.write_table(whole)
    written: bytes = file.getvalue().to_pybytes()
    return written


def _with_index_first(table: Any) -> Any:
    """As pandas writes its index to CSV: in the first column, where it may have no heading."""
    fields, index = list(table.schema), set()
    with suppress(ValueError, LookupError, TypeError):  # another program's file lists none
        index = set(map(str, table.schema.pandas_metadata["index_columns"]))
    kept = [number for number, field in enumerate(fields) if not _is_row_number(field)]
    table = table.select(sorted(kept, key=lambda number: fields[number].name not in index))
    names = table.column_names
    if names and names[0].startswith(_UNNAMED_INDEX):
        names[0] = ""
    return table.rename_columns(names)


def _is_row_number(field: Any) -> bool:
    return bool(field.name.startswith(_UNNAMED_INDEX) and pyarrow().types.is_integer(field.type))


def with_periods_as_dates(table: Any) -> Any:
    """pandas counts daily periods from 1970, which would pass for a spreadsheet's dates."""
    for number, field in enumerate(table.schema):
        column, about = table.column(number), field.metadata or {}
        extension = about.get(b"ARROW:extension:metadata")
        if isinstance(field.type, pyarrow().ExtensionType):  # as it is once pandas has defined it
            extension = field.type.__arrow_ext_serialize__()
        if extension == _DAILY_PERIOD:
            days = column.cast("int64").cast("int32").cast("date32")
            table = table.set_column(number, field.name, days)
    return table


def polars_periods_as_dates(frame: Any) -> Any:
    """The same for a polars frame that was read from a file which pandas wrote."""
    names = [name for name, kind in frame.schema.items() if _DAILY_PERIOD.decode() in str(kind)]
    days = [frame[name].to_physical().cast(int).cast(date) for name in names]
    return frame.with_columns(days) if days else frame


def _as_arrow(column: Array) -> Any:
    checkpoint()
    arrow = pyarrow()
    if column.dtype != object:
        return arrow.array(column, from_pandas=True)
    for kind in (arrow.string(), None):
        try:
            return arrow.array(column, kind)
        except (arrow.ArrowInvalid, arrow.ArrowTypeError):
            pass  # ids may be numbers, or of both kinds
    return arrow.array([None if value is None else str(value) for value in column])


class _Budget:
    """Both formats compress, so a small file may unpack to any size."""

    def __init__(self, context: Context) -> None:
        self._context, self._used = context, 0

    def take(self, size: int) -> None:
        self._used += max(size, 0)
        if self._used > (most := self._context.most("max_unpacked_bytes")):
            note = self._context.setting_note("max_unpacked_bytes")
            raise TooLargeError(
                f"The table unpacks to over {most:,} bytes{note}. Split it.", "file"
            )
        self._context.spend(max(size, 0) * _SECONDS_PER_UNPACKED_BYTE)


@contextmanager
def _readable() -> Iterator[None]:
    arrow = pyarrow()
    try:
        yield
    except (arrow.ArrowException, OSError, EOFError, struct.error, UnicodeError) as error:
        cause = " ".join(str(error).split())[:200]
        detail = f"This Parquet or Arrow file is damaged or cut short ({cause}). Write it again."
        raise PricingError(detail, "file") from None


def _read_parquet(data: bytes, budget: _Budget) -> Any:
    arrow = pyarrow()
    about = arrow.parquet.read_metadata(arrow.BufferReader(data))
    for group in map(about.row_group, range(about.num_row_groups)):
        for chunk in map(group.column, range(group.num_columns)):
            budget.take(max(chunk.total_uncompressed_size, BYTES_OF_A_VALUE * chunk.num_values))
    # As dictionaries, text that is repeated takes no more room than it does in the file.
    file = arrow.parquet.ParquetFile(
        arrow.BufferReader(data), metadata=about, read_dictionary=range(about.num_columns)
    )
    return file.read(use_threads=False)


def _read_arrow(data: bytes, budget: _Budget) -> Any:
    ipc, buffer = pyarrow().ipc, pyarrow().py_buffer(data)
    if is_file := format_of(data) == "arrow":
        messages = (ipc.read_message(buffer[start:]) for start in batch_offsets(data))
    else:
        messages = ipc.MessageReader.open_stream(buffer)
    for message in messages:
        checkpoint()
        if message.type != "schema":
            budget.take(unpacked_size(message))
    return (ipc.open_file if is_file else ipc.open_stream)(buffer).read_all()


def _without_views(column: Any, budget: _Budget) -> Any:
    """polars writes text as views, which few of pyarrow's functions take, and which may overlap."""
    arrow = pyarrow()
    is_coded = arrow.types.is_dictionary(column.type)
    if not arrow.types.is_string_view(column.type.value_type if is_coded else column.type):
        return column
    for chunk in column.chunks:
        views = chunk.dictionary if is_coded else chunk
        if len(views):  # each view is four integers, and starts with its length
            lengths = memoryview(views.buffers()[1]).cast("B")[: 16 * len(views)].cast("i")[::4]
            budget.take(sum(lengths))
    text = arrow.large_string()
    return column.cast(arrow.dictionary(arrow.int32(), text) if is_coded else text)
