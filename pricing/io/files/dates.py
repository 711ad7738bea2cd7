"""Dates as people write them."""

import re
from datetime import date, timedelta
from enum import StrEnum

from pricing.io.files.cells import without_accents


class DateOrder(StrEnum):
    DAY_FIRST = "day_first"
    MONTH_FIRST = "month_first"
    YEAR_FIRST = "year_first"


Readings = dict[DateOrder | None, date]

_FIRST, _LAST = date(1950, 1, 1), date(2299, 12, 31)
_LAST_SHORT_YEAR = 79  # 79 is 2079, and 80 is 1980
_MONTH_NAMES = (  # English, German, French, Spanish, Italian; any three letters or more will do
    "january januar janvier enero gennaio",
    "february februar fevrier febrero febbraio",
    "march marz mrz mars marzo",
    "april avril abril aprile",
    "may mai mayo maggio",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august aout agosto",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember decembre diciembre dicembre",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_TIME = re.compile(r"[t ,]+\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|gmt|[-+]\d\d:?\d\d)?$")
_FILLER = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b|\b(of|de)\b")
_PART = re.compile(r"[0-9]+|[a-z]+")
_LONGEST = 60


def serial_date(days: float, epoch: date) -> date | None:
    """A spreadsheet date that has lost its format, or one written as 20261015."""
    if 19_500_000 < days < 23_000_000 and days.is_integer():
        return _date(*re.findall("(....)(..)(..)", f"{days:.0f}")[0])
    if (_FIRST - epoch).days <= days <= (_LAST - epoch).days:
        return epoch + timedelta(int(days))
    return None


def readings(text: str, epoch: date) -> Readings:
    """What the text means in each order that fits it; under None if it needs no order."""
    text = without_accents(text[:_LONGEST]).lower()
    text = _FILLER.sub("", _TIME.sub("", text))
    found: dict[DateOrder | None, date | None]
    match _PART.findall(text):
        case _ if re.fullmatch(r"([0-9]{5}|[0-9]{8})([.,][0-9]+)?", text):
            found = {None: serial_date(float(text.replace(",", ".")), epoch)}
        case [year, month, day] if len(year) == 4 and year.isdigit():
            found = {None: _date(year, month, day)}
        case [day, month, year] if month.isalpha():
            found = {None: _date(year, month, day)}
        case [month, day, year] if month.isalpha():
            found = {None: _date(year, month, day)}
        case [first, second, third]:
            found = {
                DateOrder.DAY_FIRST: _date(third, second, first),
                DateOrder.MONTH_FIRST: _date(third, first, second),
                DateOrder.YEAR_FIRST: _date(first, second, third),
            }
        case _:
            found = {}
    return {order: day for order, day in found.items() if day}


def likely_orders(text: str, found: Readings) -> Readings:
    """Unless told so, nobody means 2015 by 15/10/26. With dashes, as in ISO dates, some do."""
    if "-" in text:
        return found
    return {order: day for order, day in found.items() if order is not DateOrder.YEAR_FIRST}


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    try:
        century = 0 if len(year) == 4 else 2000 if int(year) <= _LAST_SHORT_YEAR else 1900
        found = date(century + int(year), _MONTHS.get(month) or int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return found if _FIRST <= found <= _LAST else None
