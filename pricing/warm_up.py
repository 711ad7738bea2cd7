"""Compile, or load from disk, every kernel, so that no caller waits for one."""

from dataclasses import replace
from datetime import date

# Elsewhere these are imported on first use, which can fail if two threads do it at once.
import scipy.interpolate
import scipy.optimize
import scipy.stats  # noqa: F401

from pricing.engine.evaluation import evaluate
from pricing.engine.scenarios import Scenario
from pricing.engine.shocks import SpreadShock
from pricing.engine.shortcuts import cds_risk
from pricing.exercise.cir_plus_plus import CirPlusPlus
from pricing.exercise.market_model import MarketModel
from pricing.legs.bond import BondTerms
from pricing.legs.integrals import Legs
from pricing.market.cds_quotes import CdsQuotes, ParSpread
from pricing.market.market import build_market
from pricing.market.members import Constituent
from pricing.market.points import FlatHazard, FlatRate
from pricing.market.rate_quotes import Instrument, RateQuote, RateQuotes
from pricing.models.black import Black
from pricing.models.heston import Heston
from pricing.models.jump_diffusion import JumpDiffusion
from pricing.models.sabr import Sabr
from pricing.products.cds.contract import Cds
from pricing.products.cds.functions import cds_cashflows, price_cds
from pricing.products.index_option.contract import IndexOption
from pricing.products.index_option.methods import IndexMethod
from pricing.products.option_prices import price_option
from pricing.products.options.life import settlement_discount
from pricing.products.options.strikes import OptionType, SpreadStrike
from pricing.products.position import Position
from pricing.products.swaption.contract import Bermudan, Swaption
from pricing.products.swaption.european import AnnuityFunction
from pricing.surfaces.fitted import fit_surface
from pricing.surfaces.formulas import SurfaceUnderlying
from pricing.surfaces.quotes import SurfaceExpiry, SurfaceQuote, VolatilityOf
from pricing.surfaces.surface import Surface

_TODAY, _EXPIRY, _MATURITY = date(2026, 1, 5), date(2026, 6, 22), date(2027, 6, 20)
_CDS = Cds(maturity=_MATURITY, coupon=0.01)
_BLACK = Black(volatility=0.5)
_SWAPTION = Swaption(
    option_type=OptionType.PAYER,
    expiry=_EXPIRY,
    maturity=_MATURITY,
    strike=SpreadStrike(0.012),
    coupon=0.01,
)
_INDEX_OPTION = IndexOption(
    option_type=OptionType.PAYER, expiry=_EXPIRY, maturity=_MATURITY, strike=SpreadStrike(0.012)
)
_RATES = RateQuotes(quotes=[RateQuote(instrument=Instrument.OIS, tenor="2Y", rate=0.03)])
_SPREADS = CdsQuotes(quotes=[ParSpread(maturity="2Y", spread=0.012)])


def warm_up() -> None:
    warm_up_main_kernels()
    _warm_up_other_kernels()


def warm_up_main_kernels() -> None:
    """Those for a curve, a CDS, and single-name and index options under Black's model."""
    market = build_market(valuation_date=_TODAY, discount=FlatRate(0.03), credit=_SPREADS)
    market.points([_EXPIRY])
    price_cds(_CDS, market)
    warm_up_rates_and_options()


def warm_up_rates_and_options() -> None:
    """The later half of the main kernels, which a second process can compile meanwhile."""
    for currency in ("JPY", "USD"):  # each has a holiday list to read
        market = build_market(
            valuation_date=_TODAY, currency=currency, discount=_RATES, credit=FlatHazard(0.02)
        )
    price_option(replace(_INDEX_OPTION, coupon=0.01), market, _BLACK)
    price_option(_SWAPTION, market, _BLACK)


def _warm_up_other_kernels() -> None:
    market = build_market(valuation_date=_TODAY, discount=_RATES, credit=_SPREADS)
    for measure in (cds_risk, cds_cashflows):
        measure(_CDS, market)
    wider = Scenario(name="wider", spreads=[SpreadShock(relative={"1Y": 0.1})])
    evaluate([Position(curve="name", contract=_CDS)], {"name": market}, scenarios=[wider])
    settlement_discount(market)
    BondTerms(maturity=_MATURITY, coupon_rate=0.05).flows(_TODAY)

    for model in (
        JumpDiffusion(volatility=0.4, jump_intensity=0.5, jump_mean=0.3, jump_volatility=0.2),
        Sabr(alpha=0.5, beta=1.0, rho=0.3, nu=0.5),
        Heston(initial_variance=0.25, kappa=1.0, theta=0.25, sigma=0.5, rho=0.3),
    ):
        price_option(_SWAPTION, market, model)
    price_option(replace(_SWAPTION, annuity_function=AnnuityFunction.MARTIN), market, _BLACK)
    early = replace(_SWAPTION, exercise=Bermudan([date(2026, 3, 20)]), legs=Legs.POSTPONED)
    price_option(
        early, market, CirPlusPlus(kappa=0.4, theta=0.01, sigma=0.1, initial_intensity=0.01)
    )
    price_option(early, market, MarketModel(volatility=0.5, paths=100))

    names = [Constituent(market=market)] * 2
    copula = replace(_INDEX_OPTION, method=IndexMethod.COPULA, correlation=0.3, constituents=names)
    price_option(copula, market, _BLACK)

    quote = SurfaceQuote(strike=_INDEX_OPTION.strike, volatility=_BLACK.volatility)
    for volatility_of in VolatilityOf:
        expiry = SurfaceExpiry(expiry=_INDEX_OPTION.expiry, quotes=[quote])
        surface = Surface(expiries=[expiry], volatility_of=volatility_of)
        fit_surface(surface, market, SurfaceUnderlying(maturity=_MATURITY, coupon=0.01)).fits()
