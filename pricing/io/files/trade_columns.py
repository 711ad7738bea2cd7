"""The columns of a trade file: how each is spelt, what it holds, and where that goes in a trade.

They follow from the fields of each kind of trade, so a new field is a column at once.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from enum import Enum, auto
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from pydantic import BaseModel

from pricing.io.files.headings import Heading, Vocabulary, squash
from pricing.io.files.table import Subject
from pricing.io.products.registry import KINDS


class Holds(Enum):
    TEXT = auto()
    WORD = auto()
    FLAG = auto()
    DATE = auto()
    DATES = auto()
    EXPIRY = auto()
    TERM = auto()
    AMOUNT = auto()
    SIGNED_AMOUNT = auto()
    COUNT = auto()
    DECIMAL = auto()
    DECIMALS = auto()
    PER_HUNDRED = auto()
    SPREAD = auto()
    SPREADS = auto()
    UPFRONT = auto()
    COUPON = auto()
    STRIKE = auto()


class Field(NamedTuple):
    holds: Holds
    path: tuple[str, ...]
    spellings: str


_MORE_SPELLINGS = {
    "id": "tradeid dealid tradenumber traderef trade deal ref reference",
    "kind": "product producttype instrument tradetype type",
    "curve": "ticker name referenceentity entity issuer underlying index",
    "side": "buysell direction bs protection",
    "notional": "notionalamount nominal face faceamount amount size",
    "maturity": "maturitydate enddate terminationdate",
    "tenor": "term tenoryears",
    "coupon_bp": "runningcoupon fixedcoupon fixedrate",
    "accrual_start": "accrualstartdate",
    "trade_date": "dealdate datetraded tradedon",
    "traded_upfront_pct": "tradeupfront dealupfront",
    "traded_price": "tradeprice dealprice",
    "traded_spread_bp": "tradespread dealspread",
    "traded_premium_bp": "tradepremium dealpremium",
    "option_type": "payerreceiver payrec option putcall callput",
    "expiry": "expirydate optionexpiry expiration expirationdate",
    "model.name": "model",
    "model.volatility": "volatility vol impliedvolatility impliedvol",
    "model.surface": "surface volsurface volatilitysurface",
    "model.spreads_bp": "ratingspreads",
    "model.probabilities": "ratingprobabilities",
    "exercise.style": "exercise",
    "exercise.first_date": "firstexercisedate",
    "at_the_money_spread_bp": "atmspread atmforwardspread",
    "index.names": "names",
    "index.factor": "factor",
    "index.factor_at_trade": "factorattrade",
    "index.realised_loss_pct": "realisedloss realizedloss",
    "frequency": "couponfrequency",
    "currency": "ccy",
}
"""Besides a field's own path. A model's parameters are also known without `model`."""

_HELD_OTHERWISE = {
    "id": Holds.TEXT,
    "kind": Holds.WORD,
    "curve": Holds.TEXT,
    "maturity": Holds.TERM,
    "tenor": Holds.TERM,
    "notional": Holds.AMOUNT,
    "coupon_bp": Holds.COUPON,
    "expiry": Holds.EXPIRY,
    "strike": Holds.STRIKE,
    "model.volatility": Holds.DECIMAL,
    "model.surface": Holds.TEXT,
    "exercise_value": Holds.SIGNED_AMOUNT,
    "day_count": Holds.TEXT,
    "currency": Holds.TEXT,
}
"""Where a field's type and unit do not say. They are read in this order, and before the others,
so that a trade's kind is known before its terms and its maturity before its tenor."""

_NOT_COLUMNS = {"risk", "greeks", "cashflows", "model.annuities", "model.current_rating"}
"""Flags that ask for more figures, and parts of what one cell cannot hold."""

_HOLDS_OF_UNIT = {"bp": Holds.SPREAD, "pct": Holds.UPFRONT, "price": Holds.PER_HUNDRED}
_HOLDS_OF_TYPE = {bool: Holds.FLAG, int: Holds.COUNT, float: Holds.DECIMAL, date: Holds.DATE}
_LIST_OF = {Holds.DATE: Holds.DATES, Holds.DECIMAL: Holds.DECIMALS, Holds.SPREAD: Holds.SPREADS}


def _columns_of(schema: type[BaseModel], parent: str = "") -> Iterator[tuple[str, Holds]]:
    """The fields that fit in a cell, each by its path, as in `model.volatility`."""
    for name, field in schema.model_fields.items():
        for choice in _choices(field.annotation):
            if isinstance(choice, type) and issubclass(choice, BaseModel):
                yield from () if parent else _columns_of(choice, f"{name}.")
            elif holds := _holds(name, choice):
                yield parent + name, holds


def _choices(annotation: Any) -> Iterator[Any]:
    """The types that a field may have, without their annotations."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin in (Annotated, Union, UnionType):
        for argument in arguments[:1] if origin is Annotated else arguments:
            yield from _choices(argument)
    elif annotation is not NoneType:
        yield annotation


def _holds(name: str, value_type: Any) -> Holds | None:
    if get_origin(value_type) is list:
        item = _holds(name, next(_choices(get_args(value_type)[0])))
        return _LIST_OF.get(item) if item else None
    if get_origin(value_type) is Literal:
        value_type = type(get_args(value_type)[0])
    if value_type is float and (unit := name.rpartition("_")[2]) in _HOLDS_OF_UNIT:
        return _HOLDS_OF_UNIT[unit]
    is_word = isinstance(value_type, type) and issubclass(value_type, str)
    return Holds.WORD if is_word else _HOLDS_OF_TYPE.get(value_type)


def _field(path: str, holds: Holds) -> Field:
    parts, own = path.split("."), squash(path.removesuffix("_bp").removesuffix("_pct"))
    is_parameter = parts[0] == "model" and holds in (Holds.DECIMAL, Holds.COUNT)
    more = _MORE_SPELLINGS.get(path, squash(parts[-1]) if is_parameter else "")
    return Field(holds, tuple(parts), f"{own} {more}")


def _all_fields() -> dict[str, Field]:
    held = dict(_HELD_OTHERWISE)
    for kind in KINDS.values():
        for path, holds in _columns_of(kind.trade):
            held.setdefault(path, holds)
    return {path: _field(path, holds) for path, holds in held.items() if path not in _NOT_COLUMNS}


FIELDS = _all_fields()
HEADINGS = Vocabulary(**{name: field.spellings for name, field in FIELDS.items()})

SYNONYMS = {
    "kind": Vocabulary(
        **{name: f"{squash(name)} {kind.spellings}" for name, kind in KINDS.items()}
    ),
    # Long and short are left out: desks say them of protection and of risk alike.
    "side": Vocabulary(
        buy="b buyer bought buyprotection protectionbuyer",
        sell="s seller sold sellprotection protectionseller",
    ),
    "option_type": Vocabulary(payer="pay", receiver="rec receive"),
}
FLAGS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(
    ("false", "no", "n", "0"), False
)


def has_field(kind: str, field: str) -> bool:
    return kind in KINDS and field in KINDS[kind].trade.model_fields


def _score(headings: Sequence[Heading]) -> int:
    known = {HEADINGS.meaning(each.key) for each in headings} - {None}
    is_dealt = known & {"id", "kind", "side", "notional", "coupon_bp", "coupon_rate", "expiry"}
    # Trades on named indices need no term, but a sheet of quotes has names and coupons too.
    has_term = known & {"tenor", "maturity"} or known & {"side", "notional", "expiry"}
    return len(known) if "curve" in known and has_term and is_dealt else 0


TRADES = Subject(
    _score,
    "A trade file has at least the columns curve (or name), maturity (or tenor) and the terms of "
    "its trades, such as coupon_bp, notional and side. Trades on a named index need no maturity.",
)
