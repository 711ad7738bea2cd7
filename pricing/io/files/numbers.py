"""Numbers as people write them."""

import math
import re
from enum import StrEnum

from pricing.io.files.cells import Quantity, Unit, narrow


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?[$€£¥]? ?(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?)(?P<power>e[-+]?\d{1,3})?"
    r" ?(?P<suffix>%|bps?|k|mm?|mn|bn)? ?[$€£¥]?(?P<minus>-?)",
    re.ASCII,
)
_PLAIN = str.maketrans("\u2212\u2013\u2019\u202f\u2009", "--'  ")
_UNITS = {"%": Unit.PERCENT, "bp": Unit.BP, "bps": Unit.BP}
MULTIPLES = {"k": 1e3, "m": 1e6, "mm": 1e6, "mn": 1e6, "bn": 1e9}
_LONGEST = 60


def _grammar(mark: str, separator: str) -> re.Pattern[str]:
    """Thousands come in threes, or in twos before the last three as in India."""
    group = f"[{separator}' ]"
    grouped = rf"[1-9]\d{{0,2}}(?:(?:{group}\d{{3}})*|(?:{group}\d\d)+){group}\d{{3}}"
    return re.compile(rf"({grouped}|\d*)(?:[{mark}](\d*))?")


_GRAMMARS = {DecimalMark.POINT: _grammar(".", ","), DecimalMark.COMMA: _grammar(",", ".")}


def readings(text: str, *, is_amount: bool = False) -> dict[DecimalMark, Quantity]:
    """What the text means under each decimal mark that fits it. `1,250` has two meanings.

    Only an amount may be shortened, as in `10m`.
    """
    text = narrow(text[: _LONGEST + 1]).lower().translate(_PLAIN).removeprefix("'")
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1].strip()
    match = _NUMBER.fullmatch(text) if len(text) <= _LONGEST else None
    if match is None or (match["sign"] and match["minus"]):
        return {}
    if match["suffix"] in (_UNITS if is_amount else MULTIPLES):
        return {}
    found = {}
    for mark, grammar in _GRAMMARS.items():
        parts = grammar.fullmatch(match["digits"])
        if parts is None:
            continue
        whole = re.sub(r"\D", "", parts[1])
        if match["power"] and whole != parts[1]:
            continue
        size = float(
            f"{match['sign']}{match['minus']}0{whole}.{parts[2] or 0}{match['power'] or ''}"
        )
        size *= MULTIPLES.get(match["suffix"], 1)
        if math.isfinite(size):
            found[mark] = Quantity(size, _UNITS.get(match["suffix"]))
    return found
