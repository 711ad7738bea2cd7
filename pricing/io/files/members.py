"""Files of an index's members: a row for each name, with its default if it has had one."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from pricing.errors import PricingWarning
from pricing.io.context import Context
from pricing.io.files.bad_rows import failing_the_file, in_other_file
from pricing.io.files.cells import BadRowError, Column, Row, Unit, as_name, is_gap, shown
from pricing.io.files.headings import Heading, Vocabulary
from pricing.io.files.quotes.securities import LONGEST_NAME
from pricing.io.files.schemas import QuoteUpload
from pricing.io.files.table import Subject, Table, read_table
from pricing.io.files.values import DECIMAL, Values
from pricing.io.problems import TooLargeError
from pricing.supervision import checkpoint

_FIELDS = Vocabulary(
    index="index indexname memberof",
    name="member constituent curve ticker name referenceentity entity issuer",
    weight="weight indexweight weighting",
    default_date="defaultdate crediteventdate eventdate defaulted",
    auction_date="auctiondate",
    recovery="recovery auctionrecovery recoveryrate finalprice",
)
_MOST_ROWS = 100_000


class Membership(NamedTuple):
    index_name: str
    """Empty if the file does not say."""
    name: str
    weight: float | None
    """Of the index's original notional."""
    default_date: date | None
    auction_date: date | None
    recovery: float | None
    """Of its default."""

    @property
    def last_day(self) -> date:
        """When it leaves the index."""
        return self.auction_date or self.default_date or date.max


def _score(headings: Sequence[Heading]) -> int:
    """The trades or the quotes may be another sheet of the same workbook."""
    known = [meaning for each in headings if (meaning := _FIELDS.meaning(each.key))]
    is_alone = len(known) == sum(bool(each.name) for each in headings)
    is_telling = is_alone or {"index", "weight", "default_date"}.intersection(known)
    return len(set(known)) if "name" in known and is_telling else 0


MEMBERS = Subject(
    _score,
    "A file of members has the columns index and name, and may have weight, default date and "
    "recovery.",
)


def read_members(
    upload: QuoteUpload, context: Context
) -> tuple[list[Membership], list[PricingWarning]]:
    """A bad row refuses its file, since an index without it would give other prices."""
    members, warnings = [], []
    for data in upload.members or ():
        with in_other_file("members"):
            own = upload.model_copy(update={"file": data, "sheet": None})
            table = read_table(own, MEMBERS, context)
            if len(table.rows) > _MOST_ROWS:
                raise TooLargeError(f"It has more than {_MOST_ROWS:,} rows.", "file")
            reader = _MemberReader(table, own)
            members += [reader.read(row) for row in table.rows]
            warnings += reader.warnings()
    return members, warnings


def _column(heading: Heading) -> Column:
    """An auction's final price is per 100, like any price."""
    is_price = heading.key == "finalprice" and heading.unit is None
    return heading.column._replace(unit=Unit.PERCENT) if is_price else heading.column


class _MemberReader:
    def __init__(self, table: Table, upload: QuoteUpload) -> None:
        self._table = table
        self._columns = {key: _column(each) for key, each in _FIELDS.choose(table.headings).items()}
        self._values = Values(
            table,
            upload,
            numeric=[self._columns[key] for key in ("weight", "recovery") if key in self._columns],
            dated=[column for key, column in self._columns.items() if key.endswith("_date")],
        )

    def read(self, row: Row) -> Membership:
        checkpoint()
        with failing_the_file(row):
            self._table.require_aligned(row)
            return self._membership(row)

    def warnings(self) -> list[PricingWarning]:
        unread = self._table.unread_warnings(self._columns.values(), "members")
        return [*self._table.warnings, *unread]

    def _membership(self, row: Row) -> Membership:
        values = self._values
        filled = {key: each for key, each in self._columns.items() if not is_gap(row.at(each))}
        days = {key: values.day(row, each) for key, each in filled.items() if key.endswith("_date")}
        weight = recovery = None
        if column := filled.get("weight"):
            weight = values.measure(row, column, DECIMAL)
            if not 0 < weight < 1:
                detail = f"A weight of {shown(row.at(column))} is not between 0 and 100%."
                raise BadRowError(f"{detail} Write it as 0.8% or 0.008.", column)
        if "default_date" in days:
            if "recovery" not in filled:
                raise BadRowError("Give this default's recovery.", self._columns.get("recovery"))
            recovery = values.recovery(row, filled["recovery"])
        if "auction_date" in days and days["auction_date"] < days.get("default_date", date.max):
            detail = "An auction needs a default date, on or before it."
            raise BadRowError(detail, filled["auction_date"])
        return Membership(
            index_name=self._text(row, "index"),
            name=self._text(row, "name"),
            weight=weight,
            default_date=days.get("default_date"),
            auction_date=days.get("auction_date"),
            recovery=recovery,
        )

    def _text(self, row: Row, field: str) -> str:
        column = self._columns.get(field)
        text = as_name(row.at(column)) if column else ""
        if column and (not text or text.startswith("#") or len(text) > 2 * LONGEST_NAME):
            raise BadRowError(f"Give the {field}. Each row needs its own.", column)
        return text
