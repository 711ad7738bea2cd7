"""The pricer of each kind of contract."""

from typing import Any

from pricing.errors import PricingError
from pricing.products.bond.contract import Bond
from pricing.products.bond.pricer import BondPricer
from pricing.products.cds.contract import Cds, CreditDefaultSwap
from pricing.products.cds.pricer import CdsPricer
from pricing.products.index_option.contract import IndexOption
from pricing.products.index_option.pricer import IndexOptionPricer
from pricing.products.pricer import Pricer
from pricing.products.swaption.contract import Swaption
from pricing.products.swaption.pricer import SwaptionPricer

PRICERS: dict[type, type[Pricer[Any]]] = {
    CreditDefaultSwap: CdsPricer,
    Cds: CdsPricer,
    Bond: BondPricer,
    Swaption: SwaptionPricer,
    IndexOption: IndexOptionPricer,
}


def pricer_of(contract_type: type) -> type[Pricer[Any]]:
    for known in contract_type.__mro__:
        if known in PRICERS:
            return PRICERS[known]
    names = ", ".join(known.__name__ for known in PRICERS)
    raise PricingError(
        f"A {contract_type.__name__} is not a contract that can be priced. Give one of {names}.",
        "contract",
    )
