"""What the headings of a surface file say."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from pricing.io.files.cells import Unit, narrow
from pricing.io.files.headings import UNIT_WORDS, Vocabulary

KEYS = Vocabulary(
    name="surface curve index name ticker underlying",
    expiry="expiry expirydate optionexpiry expiration expirationdate exp expiries expirymonth",
    strike="strike k stk strikes",
    price="strikeprice pricestrike strikepx",
    spread="strikespread spreadstrike strikesprd",
    upfront="strikeupfront upfrontstrike",
    option_type="optiontype type option payerreceiver payrec putcall callput",
    forward_price="forwardprice fwdprice fwdpx forwardpx",
    at_the_money_spread="atthemoneyspread atmspread",
    forward="forward fwd",
)
"""Columns that place a quote or give a forward. The others may hold quotes: see `read_label`."""

HOLDS = {
    **dict.fromkeys(("payer", "payers", "pay"), "payer"),
    **dict.fromkeys(("receiver", "receivers", "rec", "rcv", "receive"), "receiver"),
    **dict.fromkeys(("put", "puts"), "put"),
    **dict.fromkeys(("call", "calls"), "call"),
    **dict.fromkeys(("volatility", "volatilities", "vol", "vols", "iv"), "volatility"),
}
_WORDS: dict[str, Mapping[str, str]] = {
    "holds": HOLDS,
    "part": {"bid": "bid", "ask": "ask", "offer": "ask", "mid": "mid", "premium": "", "prem": ""},
    "of": {"spread": "spread", "sprd": "spread", "price": "price", "px": "price"},
    "unit": {**UNIT_WORDS, "%": Unit.PERCENT, **dict.fromkeys(("cents", "cent", "c"), Unit.BP)},
    "filler": dict.fromkeys(("in", "implied", "impl"), ""),
}
_WORD = re.compile(r"[^\W\d_]+|%")
_STRIKE = re.compile(
    r"(?P<number>(?:(?<!\w)[-\u2212])?\.?\d+(?:[.,]\d+)*)"
    r"(?: ?[(\[]?(?P<unit>%|(?:bps?|pct|percent)(?![a-z])))?",
    re.IGNORECASE,
)
_CAPITAL = re.compile(r"(?<=[a-z])(?=[A-Z])")


class Label(NamedTuple):
    """What a heading such as `Mar27 payer bid (cents)` says of the numbers below it."""

    holds: str | None = None
    """`volatility`, `payer`, `receiver`, `put` or `call`."""
    part: str | None = None
    """`bid`, `ask` or `mid`. Empty for a premium that may be one figure or `bid/ask`."""
    of: str | None = None
    """`spread` or `price`."""
    unit: Unit | None = None
    rest: str = ""
    """What is left, which in a grid is the expiry or the strike."""

    def over(self, wider: "Label") -> "Label":
        """With what it leaves unsaid taken from a heading that spans it."""
        is_premium = self.holds not in (None, "volatility")
        if is_premium and wider.holds == "volatility" and self.unit is None:
            return _ONE_SIDES_VOLATILITY
        # A premium's unit is not a volatility's.
        is_other_figure = self.holds == "volatility" and wider.holds not in (None, "volatility")
        return Label(
            self.holds or wider.holds,
            wider.part if self.part is None else self.part,
            self.of or wider.of,
            self.unit if is_other_figure else self.unit or wider.unit,
            self.rest or wider.rest,
        )


_ONE_SIDES_VOLATILITY = Label(rest="one side's volatility")
"""A surface has one volatility for both sides, so such a column is not read."""


def read_label(text: str) -> Label:
    """In `60bp payer (cents)` the strike keeps its own unit, and cents are the premiums'."""
    text = re.sub(r"(?i)basis[ _]?points?", "bp", narrow(text))
    if strike := _STRIKE.search(text):
        label = _read_words(f"{text[: strike.start()]} {text[strike.end() :]}")
        if not label.rest:
            unit = (strike["unit"] or "").lower()
            return label._replace(rest=strike["number"] + ("%" if unit.startswith("p") else unit))
    return _read_words(text)


def _read_words(text: str) -> Label:
    found: dict[str, set[str]] = {kind: set() for kind in _WORDS}

    def take(word: re.Match[str]) -> str:
        for kind, meanings in _WORDS.items():
            if word[0].lower() in meanings:
                found[kind].add(meanings[word[0].lower()])
                return " "
        return word[0]

    rest = _WORD.sub(take, _CAPITAL.sub(" ", text)).strip(" _/\\|()[]:,-")
    if "volatility" in found["holds"] and len(found["holds"]) > 1 and not rest:
        return _ONE_SIDES_VOLATILITY
    parts = found["part"] - {""}
    unit = _only(found["unit"])
    return Label(
        holds=_only(found["holds"]),
        part=(_only(parts) or "") if found["part"] else None,
        of=_only(found["of"]),
        unit=Unit(unit) if unit else None,
        rest=rest,
    )


def _only(words: set[str]) -> str | None:
    return next(iter(words)) if len(words) == 1 else None
