"""The daily file of rates for the ISDA CDS Standard Model, as XML or in its zip."""

import io
import re
from collections.abc import Callable
from datetime import date
from xml.parsers.expat import ExpatError

import numpy as np

from pricing.dates.day_counts import DayCount
from pricing.dates.tenors import parse_tenor
from pricing.errors import PricingError
from pricing.io.context import Context
from pricing.io.files.rates.dated import DatedRates, validate_discount
from pricing.io.files.xml_stream import Attributes, walk_xml

_INSTRUMENTS = {"deposits": "deposit", "swaps": "swap", "ois": "ois"}
_DEPOSIT_DAY_COUNTS = {"ACT/365": DayCount.ACT_365F}
# Of a fixed leg, the standard model takes ACT/365 to mean that a day in a leap year weighs 1/366.
_FIXED_DAY_COUNTS = {"ACT/365": DayCount.ACT_ACT}
_MODIFIED_FOLLOWING = ("M", "MF")
_DECLARATION = re.compile(r"\s*<\?xml[^>]*>")
_MOST_ELEMENTS = 20_000
_DEEPEST = 16

Walk = Callable[[Callable[[str, Attributes], object], Callable[[str, str], object]], None]


class _Element:
    def __init__(self, tag: str) -> None:
        self.tag, self.text = tag, ""
        self.children: list[_Element] = []

    def value(self, tag: str) -> str:
        for child in self.children:
            if child.tag == tag and child.text:
                return child.text
        raise PricingError(f"Its {self.tag} has no {tag}.", "file")

    def find_all(self, tag: str) -> list["_Element"]:
        if self.tag == tag:
            return [self]
        return [found for child in self.children for found in child.find_all(tag)]


def walk_text(text: str) -> Walk:
    """The text is decoded already, so the encoding that it declares no longer holds."""
    declaration = _DECLARATION.match(text)
    data = text[declaration.end() if declaration else 0 :].encode(errors="replace")
    return lambda start, end: walk_xml(io.BytesIO(data), start, end)


def read_isda_rates(walk: Walk, context: Context) -> list[DatedRates]:
    """Empty if the document is some other XML."""
    return [_read_curve(curve, context) for curve in _parse(walk).find_all("interestratecurve")]


def _parse(walk: Walk) -> _Element:
    open_elements, count = [_Element("")], 0

    def start(tag: str, _: Attributes) -> None:
        nonlocal count
        count += 1
        if count > _MOST_ELEMENTS or len(open_elements) > _DEEPEST:
            raise ValueError("it is far larger than a day's rates")
        element = _Element(tag.lower()[:60])
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def end(_tag: str, text: str) -> None:
        open_elements.pop().text = text.strip()[:60]

    try:
        walk(start, end)
    except (ExpatError, ValueError) as error:
        raise PricingError(f"The XML cannot be read: {error}.", "file") from None
    return open_elements[0]


def _read_curve(curve: _Element, context: Context) -> DatedRates:
    trade_date = _date(curve, "effectiveasof")
    blocks = [child for child in curve.children if child.tag in _INSTRUMENTS]
    rules = {each.text.upper() for each in curve.find_all("baddayconvention")}
    if not rules <= set(_MODIFIED_FOLLOWING):
        raise PricingError("Its baddayconvention must be M, for modified following.", "file")
    quotes = [
        {
            "instrument": _INSTRUMENTS[block.tag],
            "tenor": point.value("tenor"),
            "rate": _number(point, "parrate"),
        }
        for block in blocks
        for point in block.find_all("curvepoint")
    ]
    if not quotes:
        raise PricingError("It has no curvepoint under ois, deposits or swaps.", "file")
    context.limit(quotes, "max_quotes", "rates", "file")
    spot_dates = {_date(block, "spotdate") for block in blocks}
    if len(spot_dates) > 1:
        raise PricingError("Its deposits and swaps have different spot dates.", "file")
    # The lag is taken from the spot date, which already allows for the file's calendar.
    lag = np.busday_count(np.datetime64(trade_date) + 1, np.datetime64(spot_dates.pop()) + 1)
    conventions: dict[str, object] = {"spot_lag_days": int(lag)}
    for block in blocks:
        conventions |= _conventions(block)
    discount = validate_discount({"quotes": quotes, "conventions": conventions})
    currency = curve.value("currency").upper()
    if not re.fullmatch("[A-Z]{3}", currency):
        raise PricingError(f"Its currency is {currency!r}, not a code such as USD.", "file")
    return DatedRates(currency, trade_date, discount)


def _conventions(block: _Element) -> dict[str, object]:
    if block.tag == "deposits":
        day_count = block.value("daycountconvention").upper()
        return {"deposit_day_count": _DEPOSIT_DAY_COUNTS.get(day_count, day_count)}
    day_count = block.value("fixeddaycountconvention").upper()
    return {
        "fixed_day_count": _FIXED_DAY_COUNTS.get(day_count, day_count),
        "fixed_period_months": parse_tenor(block.value("fixedpaymentfrequency")).months,
    }


def _date(element: _Element, tag: str) -> date:
    text = element.value(tag)
    try:
        return date.fromisoformat(text[: len("2026-12-18")])
    except ValueError:
        raise PricingError(f"Its {tag} is {text!r}, not a date like 2026-12-18.", "file") from None


def _number(element: _Element, tag: str) -> float:
    text = element.value(tag)
    try:
        return float(text)
    except ValueError:
        raise PricingError(f"A {tag} is {text!r}, not a number like 0.0371.", "file") from None
