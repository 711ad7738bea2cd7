"""Credit curves, CDS, bonds and CDS options, as a plain Python library.

The names here are the public ones; the modules behind them may change. Spreads, coupons, rates and
upfronts are decimals (0.01 is 100 bp). Every function is pure: nothing reads a clock.
"""

from pricing.calibration.cir_curve import CurveFit, SpreadFit, calibrate_cir
from pricing.calibration.cir_history import HistoryFit, estimate_cir
from pricing.calibration.options import OptionFit, OptionQuote, QuoteFit, calibrate_to_options
from pricing.curves.cir import Cir
from pricing.curves.curve import Curve
from pricing.curves.vasicek import Vasicek
from pricing.dates.calendars import Calendar
from pricing.dates.day_counts import DayCount
from pricing.engine.bumps import Pillar
from pricing.engine.evaluation import evaluate
from pricing.engine.explain_steps import PNL_PARTS
from pricing.engine.explanation import ExplainedTotal, Explanation, explain
from pricing.engine.grid import Grid, GridExpiry, GridStrike, price_grid
from pricing.engine.history import History, SpreadChanges
from pricing.engine.measures import RISK, RISK_BY_NAME
from pricing.engine.name_totals import NameTotals, totals_by_name
from pricing.engine.results import Results
from pricing.engine.scenarios import Scenario
from pricing.engine.shocks import DefaultShock, Hold, RateShock, SpreadShock, VolatilityShock
from pricing.engine.shortcuts import (
    BookValuation,
    Greeks,
    OptionRisk,
    Risk,
    Trade,
    bond_risk,
    cds_risk,
    cs01_by_quote,
    option_greeks,
    value_book,
)
from pricing.engine.totals import Total, totals_by_currency, totals_by_curve
from pricing.engine.value_at_risk import ScenarioFailures, TailRisk, ValueAtRisk, value_at_risk
from pricing.errors import (
    NegativeHazardError,
    PremiumOutOfRangeError,
    PricingError,
    PricingWarning,
    QuoteUnreachableError,
    WorkerError,
)
from pricing.exercise.cir_plus_plus import CirPlusPlus
from pricing.exercise.market_model import MarketModel
from pricing.indices.families import IndexFamily
from pricing.indices.series import IndexSeries, index_series
from pricing.legs.bond import Claim
from pricing.legs.forward import ForwardCds
from pricing.legs.integrals import Legs
from pricing.market.bond_quotes import BondQuote, BondQuotes
from pricing.market.cds_quotes import CdsQuotes, OnNegativeHazard, ParSpread, QuotedSpread, Upfront
from pricing.market.data import MarketData
from pricing.market.defaulted import Defaulted
from pricing.market.index import Index, build_index_market
from pricing.market.live_index import IndexDefault
from pricing.market.market import CurvePoint, Market, build_discount_curve, build_market
from pricing.market.members import Constituent
from pricing.market.points import (
    DiscountFactors,
    FlatHazard,
    FlatRate,
    SurvivalProbabilities,
    ZeroRates,
)
from pricing.market.rate_quotes import Conventions, Instrument, RateQuote, RateQuotes
from pricing.market.zero_rates import Compounding, QuotedZeroRates
from pricing.models.base import SpreadModel
from pricing.models.black import Black
from pricing.models.displaced_diffusion import DisplacedDiffusion
from pricing.models.heston import Heston
from pricing.models.jump_diffusion import JumpDiffusion
from pricing.models.rating_transition import RatingTransition
from pricing.models.sabr import Sabr
from pricing.products.bond.contract import Bond
from pricing.products.bond.pricer import BondPrice, price_bond
from pricing.products.cds.contract import Cds, CreditDefaultSwap, Side
from pricing.products.cds.forward import forward_cds
from pricing.products.cds.functions import cds_cashflows, clean_upfronts, price_cds
from pricing.products.cds.results import Cashflow, CdsPrice
from pricing.products.index_option.contract import (
    IndexOption,
    IndexOptionPrice,
    at_the_money_spread,
)
from pricing.products.index_option.methods import IndexMethod, RealisedLossIn
from pricing.products.index_option.state import IndexState
from pricing.products.intensity_option import IntensityOptions, price_intensity_options
from pricing.products.life import TradeStatus
from pricing.products.option_prices import price_option, price_options
from pricing.products.options.contract import OptionPrice
from pricing.products.options.implied import implied_volatility
from pricing.products.options.life import EndedOptionPrice
from pricing.products.options.strikes import OptionType, PriceStrike, SpreadStrike, UpfrontStrike
from pricing.products.position import Position
from pricing.products.swaption.contract import (
    American,
    Bermudan,
    ExerciseDate,
    Swaption,
    SwaptionPrice,
)
from pricing.products.swaption.european import AnnuityFunction, Hedge, ParityRepair
from pricing.supervision import supervised
from pricing.surfaces.arbitrage import Arbitrage, ArbitrageKind
from pricing.surfaces.fitted import FittedSurface, fit_surface
from pricing.surfaces.formulas import SurfaceUnderlying
from pricing.surfaces.quotes import BidAsk, Sticky, SurfaceExpiry, SurfaceQuote, VolatilityOf
from pricing.surfaces.report import SurfaceExpiryFit, SurfaceQuoteFit
from pricing.surfaces.surface import Surface

__all__ = [
    "PNL_PARTS",
    "RISK",
    "RISK_BY_NAME",
    "American",
    "AnnuityFunction",
    "Arbitrage",
    "ArbitrageKind",
    "Bermudan",
    "BidAsk",
    "Black",
    "Bond",
    "BondPrice",
    "BondQuote",
    "BondQuotes",
    "BookValuation",
    "Calendar",
    "Cashflow",
    "Cds",
    "CdsPrice",
    "CdsQuotes",
    "Cir",
    "CirPlusPlus",
    "Claim",
    "Compounding",
    "Constituent",
    "Conventions",
    "CreditDefaultSwap",
    "Curve",
    "CurveFit",
    "CurvePoint",
    "DayCount",
    "DefaultShock",
    "Defaulted",
    "DiscountFactors",
    "DisplacedDiffusion",
    "EndedOptionPrice",
    "ExerciseDate",
    "ExplainedTotal",
    "Explanation",
    "FittedSurface",
    "FlatHazard",
    "FlatRate",
    "ForwardCds",
    "Greeks",
    "Grid",
    "GridExpiry",
    "GridStrike",
    "Hedge",
    "Heston",
    "History",
    "HistoryFit",
    "Hold",
    "Index",
    "IndexDefault",
    "IndexFamily",
    "IndexMethod",
    "IndexOption",
    "IndexOptionPrice",
    "IndexSeries",
    "IndexState",
    "Instrument",
    "IntensityOptions",
    "JumpDiffusion",
    "Legs",
    "Market",
    "MarketData",
    "MarketModel",
    "NameTotals",
    "NegativeHazardError",
    "OnNegativeHazard",
    "OptionFit",
    "OptionPrice",
    "OptionQuote",
    "OptionRisk",
    "OptionType",
    "ParSpread",
    "ParityRepair",
    "Pillar",
    "Position",
    "PremiumOutOfRangeError",
    "PriceStrike",
    "PricingError",
    "PricingWarning",
    "QuoteFit",
    "QuoteUnreachableError",
    "QuotedSpread",
    "QuotedZeroRates",
    "RateQuote",
    "RateQuotes",
    "RateShock",
    "RatingTransition",
    "RealisedLossIn",
    "Results",
    "Risk",
    "Sabr",
    "Scenario",
    "ScenarioFailures",
    "Side",
    "SpreadChanges",
    "SpreadFit",
    "SpreadModel",
    "SpreadShock",
    "SpreadStrike",
    "Sticky",
    "Surface",
    "SurfaceExpiry",
    "SurfaceExpiryFit",
    "SurfaceQuote",
    "SurfaceQuoteFit",
    "SurfaceUnderlying",
    "SurvivalProbabilities",
    "Swaption",
    "SwaptionPrice",
    "TailRisk",
    "Total",
    "Trade",
    "TradeStatus",
    "Upfront",
    "UpfrontStrike",
    "ValueAtRisk",
    "Vasicek",
    "VolatilityOf",
    "VolatilityShock",
    "WorkerError",
    "ZeroRates",
    "at_the_money_spread",
    "bond_risk",
    "build_discount_curve",
    "build_index_market",
    "build_market",
    "calibrate_cir",
    "calibrate_to_options",
    "cds_cashflows",
    "cds_risk",
    "clean_upfronts",
    "cs01_by_quote",
    "estimate_cir",
    "evaluate",
    "explain",
    "fit_surface",
    "forward_cds",
    "implied_volatility",
    "index_series",
    "option_greeks",
    "price_bond",
    "price_cds",
    "price_grid",
    "price_intensity_options",
    "price_option",
    "price_options",
    "supervised",
    "totals_by_currency",
    "totals_by_curve",
    "totals_by_name",
    "value_at_risk",
    "value_book",
]
