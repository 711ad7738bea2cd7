"""The kinds of trade. A book's schema, a trade file's columns and a table's all follow from it."""

from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field

from pricing.io.fields import tagged_by
from pricing.io.products.bond import BOND
from pricing.io.products.cds import CDS
from pricing.io.products.index_option import INDEX_OPTION
from pricing.io.products.swaption import SWAPTION

KINDS = {kind.name: kind for kind in (CDS, SWAPTION, INDEX_OPTION, BOND)}

KIND_OF_PRICER = {kind.pricer: kind for kind in KINDS.values()}

if TYPE_CHECKING:
    Trade = Any
    TradeAnswer = Any
    KindName = str
else:
    KindName = Literal[*KINDS]
    Trade = Annotated[
        reduce(or_, (kind.trade for kind in KINDS.values())),
        Field(discriminator="kind"),
        tagged_by("kind"),
    ]
    TradeAnswer = reduce(or_, (kind.answer for kind in KINDS.values()))
