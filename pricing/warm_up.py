"""Compile, or load from disk, every kernel, so that no caller waits for one."""

from dataclasses import replace
from datetime import date

from pricing.engine.shortcuts import cds_risk
from pricing.exercise.cir_plus_plus import CirPlusPlus
from pricing.exercise.market_model import MarketModel
from pricing.legs.bond import BondTerms
from pricing.legs.integrals import Legs
from pricing.market.cds_quotes import CdsQuotes, ParSpread
from pricing.market.market import build_market
from pricing.market.members import Constituent
from pricing.market.rate_quotes import Instrument, RateQuote, RateQuotes
from pricing.models.black import Black
from pricing.models.heston import Heston
from pricing.models.jump_diffusion import JumpDiffusion
from pricing.models.sabr import Sabr
from pricing.products.cds.contract import Cds
from pricing.products.cds.functions import cds_cashflows, price_cds
from pricing.products.index_option.contract import IndexMethod, IndexOption
from pricing.products.option_prices import price_option
from pricing.products.options.contract import OptionType, SpreadStrike
from pricing.products.swaption.contract import Bermudan, Swaption
from pricing.products.swaption.european import AnnuityFunction


def warm_up() -> None:
    today, expiry, maturity = date(2026, 1, 5), date(2026, 6, 22), date(2027, 6, 20)
    for currency in ("JPY", "USD"):  # each has a holiday list to read
        market = build_market(
            valuation_date=today,
            currency=currency,
            discount=RateQuotes(
                quotes=[RateQuote(instrument=Instrument.OIS, tenor="2Y", rate=0.03)]
            ),
            credit=CdsQuotes(quotes=[ParSpread(maturity="2Y", spread=0.012)]),
        )
    market.points([expiry])
    cds = Cds(maturity=maturity, coupon=0.01)
    for measure in (price_cds, cds_risk, cds_cashflows):
        measure(cds, market)
    BondTerms(maturity=maturity, coupon_rate=0.05).flows(today)

    payer, strike, black = OptionType.PAYER, SpreadStrike(0.012), Black(volatility=0.5)
    swaption = Swaption(
        option_type=payer, expiry=expiry, maturity=maturity, strike=strike, coupon=0.01
    )
    for model in (
        JumpDiffusion(volatility=0.4, jump_intensity=0.5, jump_mean=0.3, jump_volatility=0.2),
        Sabr(alpha=0.5, beta=1.0, rho=0.3, nu=0.5),
        Heston(initial_variance=0.25, kappa=1.0, theta=0.25, sigma=0.5, rho=0.3),
    ):
        price_option(swaption, market, model)
    price_option(replace(swaption, annuity_function=AnnuityFunction.MARTIN), market, black)
    early = replace(swaption, exercise=Bermudan([date(2026, 3, 20)]), legs=Legs.POSTPONED)
    price_option(
        early, market, CirPlusPlus(kappa=0.4, theta=0.01, sigma=0.1, initial_intensity=0.01)
    )
    price_option(early, market, MarketModel(volatility=0.5, paths=100))

    index = IndexOption(option_type=payer, expiry=expiry, maturity=maturity, strike=strike)
    price_option(index, market, black)
    names = [Constituent(market=market)] * 2
    copula = replace(index, method=IndexMethod.COPULA, correlation=0.3, constituents=names)
    price_option(copula, market, black)
