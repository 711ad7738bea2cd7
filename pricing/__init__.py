"""Credit curves, CDS, bonds and CDS options, as a plain Python library.

The names here are the public ones; the modules behind them may change. Spreads, coupons, rates and
upfronts are decimals (0.01 is 100 bp). Every function is pure: nothing reads a clock.
"""

from pricing.book.scenarios import Scenario, SpreadShock
from pricing.book.valuation import Trade, value_book
from pricing.calibration.cir_curve import calibrate_cir
from pricing.calibration.cir_history import estimate_cir
from pricing.calibration.options import OptionQuote, calibrate_to_options
from pricing.curves.cir import Cir
from pricing.curves.curve import Curve
from pricing.curves.vasicek import Vasicek
from pricing.dates.day_counts import DayCount
from pricing.errors import (
    NegativeHazardError,
    PremiumOutOfRangeError,
    PricingError,
    QuoteUnreachableError,
)
from pricing.exercise.cir_plus_plus import CirPlusPlus
from pricing.exercise.market_model import MarketModel
from pricing.legs.bond import Claim
from pricing.legs.integrals import Legs
from pricing.market.bond_quotes import BondQuote, BondQuotes
from pricing.market.cds_quotes import CdsQuotes, OnNegativeHazard, ParSpread, QuotedSpread, Upfront
from pricing.market.market import Market, build_discount_curve, build_market
from pricing.market.points import (
    DiscountFactors,
    FlatHazard,
    FlatRate,
    SurvivalProbabilities,
    ZeroRates,
)
from pricing.market.rate_quotes import Conventions, Instrument, RateQuote, RateQuotes
from pricing.models.base import SpreadModel
from pricing.models.black import Black
from pricing.models.displaced_diffusion import DisplacedDiffusion
from pricing.models.heston import Heston
from pricing.models.jump_diffusion import JumpDiffusion
from pricing.models.rating_transition import RatingTransition
from pricing.models.sabr import Sabr
from pricing.option_pricing import option_greeks, price_option, price_options
from pricing.products.bond.contract import Bond, bond_risk, price_bond
from pricing.products.cds.contract import Cds, Side
from pricing.products.cds.forward import forward_cds
from pricing.products.cds.price import (
    cds_cashflows,
    cds_risk,
    clean_upfronts,
    cs01_by_quote,
    price_cds,
)
from pricing.products.index_option.constituents import Constituent
from pricing.products.index_option.contract import IndexMethod, IndexOption, IndexState
from pricing.products.intensity_option import price_intensity_options
from pricing.products.options.contract import OptionType, SpreadStrike, UpfrontStrike
from pricing.products.options.implied import implied_volatility
from pricing.products.swaption.contract import American, Bermudan, Swaption
from pricing.products.swaption.european import AnnuityFunction, ParityRepair
from pricing.supervision import supervised

__all__ = [
    "American",
    "AnnuityFunction",
    "Bermudan",
    "Black",
    "Bond",
    "BondQuote",
    "BondQuotes",
    "Cds",
    "CdsQuotes",
    "Cir",
    "CirPlusPlus",
    "Claim",
    "Constituent",
    "Conventions",
    "Curve",
    "DayCount",
    "DiscountFactors",
    "DisplacedDiffusion",
    "FlatHazard",
    "FlatRate",
    "Heston",
    "IndexMethod",
    "IndexOption",
    "IndexState",
    "Instrument",
    "JumpDiffusion",
    "Legs",
    "Market",
    "MarketModel",
    "NegativeHazardError",
    "OnNegativeHazard",
    "OptionQuote",
    "OptionType",
    "ParSpread",
    "ParityRepair",
    "PremiumOutOfRangeError",
    "PricingError",
    "QuoteUnreachableError",
    "QuotedSpread",
    "RateQuote",
    "RateQuotes",
    "RatingTransition",
    "Sabr",
    "Scenario",
    "Side",
    "SpreadModel",
    "SpreadShock",
    "SpreadStrike",
    "SurvivalProbabilities",
    "Swaption",
    "Trade",
    "Upfront",
    "UpfrontStrike",
    "Vasicek",
    "ZeroRates",
    "bond_risk",
    "build_discount_curve",
    "build_market",
    "calibrate_cir",
    "calibrate_to_options",
    "cds_cashflows",
    "cds_risk",
    "clean_upfronts",
    "cs01_by_quote",
    "estimate_cir",
    "forward_cds",
    "implied_volatility",
    "option_greeks",
    "price_bond",
    "price_cds",
    "price_intensity_options",
    "price_option",
    "price_options",
    "supervised",
    "value_book",
]
