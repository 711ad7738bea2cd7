"""The columns of a trade file: how each is spelt, what it holds, and where that goes in a trade."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from pricing.io.files.headings import Heading, Vocabulary, squash
from pricing.io.files.table import Subject


class Holds(Enum):
    TEXT = auto()
    WORD = auto()
    FLAG = auto()
    DATE = auto()
    DATES = auto()
    TERM = auto()
    AMOUNT = auto()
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


def _field(holds: Holds, path: str, aliases: str = "") -> tuple[str, Field]:
    """Known by its path, as in `model.volatility`, and by the aliases."""
    own = squash(path.removesuffix("_bp").removesuffix("_pct"))
    return path, Field(holds, tuple(path.split(".")), f"{own} {aliases}")


_PARAMETERS = (
    "alpha beta rho nu kappa theta sigma initial_variance initial_intensity jump_intensity "
    "jump_mean jump_volatility correlation_decay"
)
FIELDS = dict(
    [
        _field(Holds.TEXT, "id", "tradeid dealid tradenumber traderef trade deal ref reference"),
        _field(Holds.WORD, "kind", "product producttype instrument tradetype type"),
        _field(Holds.TEXT, "curve", "ticker name referenceentity entity issuer underlying index"),
        _field(Holds.WORD, "side", "buysell direction bs protection"),
        _field(Holds.AMOUNT, "notional", "notionalamount nominal face faceamount amount size"),
        _field(Holds.TERM, "maturity", "maturitydate enddate terminationdate"),
        _field(Holds.TERM, "tenor", "term tenoryears"),
        _field(Holds.COUPON, "coupon_bp", "runningcoupon fixedcoupon fixedrate"),
        _field(Holds.DECIMAL, "coupon_rate"),
        _field(Holds.DATE, "accrual_start", "accrualstartdate"),
        _field(Holds.WORD, "legs"),
        _field(Holds.WORD, "option_type", "payerreceiver payrec option"),
        _field(Holds.DATE, "expiry", "expirydate optionexpiry expiration expirationdate"),
        _field(Holds.STRIKE, "strike"),
        _field(Holds.SPREAD, "strike.spread_bp"),
        _field(Holds.UPFRONT, "strike.upfront_pct"),
        _field(Holds.PER_HUNDRED, "strike.price"),
        _field(Holds.WORD, "model.name", "model"),
        _field(Holds.DECIMAL, "model.volatility", "volatility vol impliedvolatility impliedvol"),
        *(_field(Holds.DECIMAL, f"model.{each}", squash(each)) for each in _PARAMETERS.split()),
        _field(Holds.COUNT, "model.paths", "paths"),
        _field(Holds.COUNT, "model.seed", "seed"),
        _field(Holds.SPREADS, "model.spreads_bp", "ratingspreads"),
        _field(Holds.DECIMALS, "model.probabilities", "ratingprobabilities"),
        _field(Holds.FLAG, "knock_out"),
        _field(Holds.WORD, "annuity_function"),
        _field(Holds.WORD, "parity_repair"),
        _field(Holds.WORD, "exercise.style", "exercise"),
        _field(Holds.DATES, "exercise.dates"),
        _field(Holds.DATE, "exercise.first_date", "firstexercisedate"),
        _field(Holds.WORD, "method"),
        _field(Holds.COUNT, "index.names", "names"),
        _field(Holds.DECIMAL, "index.factor", "factor"),
        _field(Holds.DECIMAL, "index.factor_at_trade", "factorattrade"),
        _field(Holds.UPFRONT, "index.realised_loss_pct", "realisedloss realizedloss"),
        _field(Holds.PER_HUNDRED, "forward_price"),
        _field(Holds.DECIMAL, "correlation"),
        _field(Holds.COUNT, "frequency", "couponfrequency"),
        _field(Holds.TEXT, "day_count"),
        _field(Holds.WORD, "recovery_of"),
        _field(Holds.WORD, "claim"),
        _field(Holds.TEXT, "currency", "ccy"),
    ]
)
HEADINGS = Vocabulary(**{name: field.spellings for name, field in FIELDS.items()})

SYNONYMS = {
    "kind": Vocabulary(
        cds="cds creditdefaultswap singlenamecds cdsindex indexcds",
        swaption="swaption cdsoption cdsswaption singlenameoption",
        index_swaption="indexswaption indexoption cdsindexoption",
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


def _score(headings: Sequence[Heading]) -> int:
    known = {HEADINGS.meaning(each.key) for each in headings} - {None}
    is_dealt = known & {"id", "kind", "side", "notional", "coupon_bp", "coupon_rate", "expiry"}
    return len(known) if "curve" in known and known & {"tenor", "maturity"} and is_dealt else 0


TRADES = Subject(
    _score,
    "A trade file has at least the columns curve (or name), maturity (or tenor) and the terms of "
    "its trades, such as coupon_bp, notional and side.",
)
