"""The Open Source Risk Engine's side: index options by its numerical integration engine."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from itertools import product

import ORE

from benchmarks import work
from benchmarks.harness import Run

_NOTIONAL = 10_000_000.0
_SPREAD_BUMP = 1e-5
_RATE_QUOTE = "ZERO/RATE/USD/FLAT/A365F/30Y"
_RECOVERY_QUOTE = "RECOVERY_RATE/RATE/INDEX/SNRFOR/USD"
_SPREAD_QUOTES = "CDS/CREDIT_SPREAD/INDEX/SNRFOR/USD"

_CONVENTIONS = """<Conventions>
  <Zero>
    <Id>CONTINUOUS</Id><TenorBased>true</TenorBased><DayCounter>A365F</DayCounter>
    <Compounding>Continuous</Compounding><TenorCalendar>NullCalendar</TenorCalendar>
  </Zero>
  <CDS>
    <Id>STANDARD</Id><Rule>CDS2015</Rule><Frequency>Quarterly</Frequency>
    <Calendar>WeekendsOnly</Calendar><PaymentConvention>Following</PaymentConvention>
    <DayCounter>A360</DayCounter><SettlementDays>0</SettlementDays>
    <SettlesAccrual>true</SettlesAccrual><PaysAtDefaultTime>true</PaysAtDefaultTime>
  </CDS>
</Conventions>"""

# No IndexTerm on the default curve: with one, ORE ignores the quotes at the other tenors.
_CURVES = f"""<CurveConfiguration>
  <YieldCurves><YieldCurve>
    <CurveId>FLAT</CurveId><CurveDescription/><Currency>USD</Currency><DiscountCurve/>
    <Segments><Direct>
      <Type>Zero</Type><Quotes><Quote>{_RATE_QUOTE}</Quote></Quotes>
      <Conventions>CONTINUOUS</Conventions>
    </Direct></Segments>
    <InterpolationVariable>Discount</InterpolationVariable>
    <InterpolationMethod>LogLinear</InterpolationMethod>
    <YieldCurveDayCounter>A365F</YieldCurveDayCounter>
  </YieldCurve></YieldCurves>
  <DefaultCurves><DefaultCurve>
    <CurveId>INDEX_5Y</CurveId><CurveDescription/><Currency>USD</Currency><Type>SpreadCDS</Type>
    <DiscountCurve>Yield/USD/FLAT</DiscountCurve><DayCounter>A365F</DayCounter>
    <RecoveryRate>{_RECOVERY_QUOTE}</RecoveryRate>
    <Quotes><Quote>{_SPREAD_QUOTES}/*</Quote></Quotes><Conventions>STANDARD</Conventions>
    <RunningSpread>{{coupon}}</RunningSpread>
  </DefaultCurve></DefaultCurves>
  <CDSVolatilities><CDSVolatility>
    <CurveId>INDEX</CurveId><CurveDescription/><StrikeType>Spread</StrikeType>
    <DayCounter>A365F</DayCounter><Calendar>NullCalendar</Calendar>
    <Terms><Term><Label>5Y</Label><Curve>Default/USD/INDEX_5Y</Curve></Term></Terms>
    <StrikeSurface>
      <Expiries>*</Expiries><Strikes>*</Strikes><Extrapolation>true</Extrapolation>
      <TimeInterpolation>Linear</TimeInterpolation><TimeExtrapolation>Flat</TimeExtrapolation>
      <StrikeInterpolation>Linear</StrikeInterpolation>
      <StrikeExtrapolation>Flat</StrikeExtrapolation>
    </StrikeSurface>
  </CDSVolatility></CDSVolatilities>
</CurveConfiguration>"""

_MARKET = """<TodaysMarket>
  <DiscountingCurves id="default">
    <DiscountingCurve currency="USD">Yield/USD/FLAT</DiscountingCurve>
  </DiscountingCurves>
  <DefaultCurves id="default">
    <DefaultCurve name="INDEX_5Y">Default/USD/INDEX_5Y</DefaultCurve>
  </DefaultCurves>
  <CDSVolatilities id="default">
    <CDSVolatility name="INDEX">CDSVolatility/INDEX</CDSVolatility>
  </CDSVolatilities>
</TodaysMarket>"""

_ENGINES = """<PricingEngines>
  <Product type="IndexCreditDefaultSwapOption">
    <Model>LognormalAdjustedIndexSpread</Model><ModelParameters/>
    <Engine>NumericalIntegrationEngine</Engine>
    <EngineParameters>
      <Parameter name="Curve">Index</Parameter><Parameter name="FepCurve">Index</Parameter>
    </EngineParameters>
  </Product>
  <Product type="IndexCreditDefaultSwap">
    <Model>DiscountedCashflows</Model><ModelParameters/><Engine>MidPointIndexCdsEngine</Engine>
    <EngineParameters><Parameter name="Curve">Index</Parameter></EngineParameters>
  </Product>
</PricingEngines>"""

# Equal weights. No name needs a curve of its own: both engines use the index's.
_BASKET = "".join(
    f"<Name><IssuerId>N{name}</IssuerId><CreditCurveId>N{name}</CreditCurveId>"
    f"<Notional>{_NOTIONAL / 125}</Notional><Currency>USD</Currency></Name>"
    for name in range(125)
)


def _option(
    number: int, expiry: date, strike: float, is_payer: bool, maturity: date, coupon: float
) -> str:
    return f"""<Trade id="{number}">
  <TradeType>IndexCreditDefaultSwapOption</TradeType><Envelope/>
  <IndexCreditDefaultSwapOptionData>
    <Strike>{strike}</Strike><StrikeType>Spread</StrikeType><IndexTerm>5Y</IndexTerm>
    <OptionData>
      <LongShort>Long</LongShort><Style>European</Style><Settlement>Cash</Settlement>
      <ExerciseDates><ExerciseDate>{expiry}</ExerciseDate></ExerciseDates>
      <PayOffAtExpiry>false</PayOffAtExpiry>
    </OptionData>
    <IndexCreditDefaultSwapData>
      <CreditCurveId>INDEX</CreditCurveId><ProtectionStart>{expiry}</ProtectionStart>
      <SettlesAccrual>true</SettlesAccrual><PaysAtDefaultTime>true</PaysAtDefaultTime>
      <BasketData>{_BASKET}</BasketData>
      <LegData>
        <LegType>Fixed</LegType><Payer>{str(is_payer).lower()}</Payer><Currency>USD</Currency>
        <Notionals><Notional>{_NOTIONAL}</Notional></Notionals>
        <FixedLegData><Rates><Rate>{coupon}</Rate></Rates></FixedLegData>
        <DayCounter>A360</DayCounter><PaymentConvention>Following</PaymentConvention>
        <ScheduleData><Rules>
          <StartDate>{expiry}</StartDate><EndDate>{maturity}</EndDate>
          <Rule>CDS2015</Rule><Tenor>3M</Tenor><Calendar>WeekendsOnly</Calendar>
          <Convention>Following</Convention><TermConvention>Unadjusted</TermConvention>
        </Rules></ScheduleData>
      </LegData>
    </IndexCreditDefaultSwapData>
  </IndexCreditDefaultSwapOptionData>
</Trade>"""


def prepare(
    *,
    valuation_date: date,
    maturity: date,
    flat_rate: float,
    recovery: float,
    coupon: float,
    par_spreads: Mapping[str, float],
    volatilities: Sequence[tuple[date, float, float]],
    options: Sequence[tuple[date, float, bool]],
) -> Callable[[], list[float]]:
    """Builds options, given as (expiry, spread strike, whether a payer), on a five-year index.

    `volatilities` are its surface, as (expiry, spread strike, volatility).
    The callable reprices them all and answers premiums per unit notional. ORE's valuation date
    is global, so it holds only until `prepare` is called with another.
    """
    quotes = {_RATE_QUOTE: flat_rate, _RECOVERY_QUOTE: recovery}
    quotes |= {f"{_SPREAD_QUOTES}/{tenor}": spread for tenor, spread in par_spreads.items()}
    for expiry, strike, volatility in volatilities:
        quote = f"INDEX_CDS_OPTION/RATE_LNVOL/INDEX/5Y/{expiry}/{strike:.10f}"
        if quotes.setdefault(quote, volatility) != volatility:
            raise ValueError(f"Two volatilities for expiry {expiry} and strike {strike}.")
    trades = "".join(
        _option(number, *each, maturity, coupon) for number, each in enumerate(options)
    )

    # ORE 1.8.17's EngineFactory cannot be constructed from Python, so one NPV run builds it all.
    inputs = ORE.InputParameters()
    inputs.setAsOfDate(str(valuation_date))
    inputs.setBaseCurrency("USD")
    inputs.setConventions(_CONVENTIONS)
    inputs.setCurveConfigs(_CURVES.format(coupon=coupon))
    inputs.setTodaysMarketParams(_MARKET)
    inputs.setPricingEngine(_ENGINES)
    inputs.setPortfolio(f"<Portfolio>{trades}</Portfolio>")
    inputs.setEntireMarket(True)
    inputs.insertAnalytic("NPV")
    app = ORE.OREApp(inputs)
    lines = [f"{valuation_date} {quote} {value}" for quote, value in quotes.items()]
    app.run(ORE.StrVector(lines), ORE.StrVector())
    portfolio = app.getAnalytic("NPV").portfolio()
    instruments = []
    for number, option in enumerate(options):
        trade = portfolio.get(str(number))
        # ORE silently replaces a trade that it cannot build with one worth nothing.
        if trade is None or trade.tradeType() == "Failed":
            raise RuntimeError(f"ORE could not build the option {option}.")
        instruments.append(trade.instrument().qlInstrument())

    def reprice() -> list[float]:
        for instrument in instruments:
            instrument.recalculate()  # NPV alone would answer the cached value
        return [instrument.NPV() / _NOTIONAL for instrument in instruments]

    return reprice


def ladder() -> Run:
    reprice = _on_the_index(
        work.LADDER, [(expiry, strike, True) for expiry, strike, _ in work.LADDER]
    )
    return lambda: [1e4 * premium for premium in reprice()]


def dealers_run() -> Run:
    """The bumped curve is built beforehand, so ORE is timed on repricing alone."""
    options = list(product(work.RUN_EXPIRIES, work.RUN_STRIKES, (True, False)))
    today, bumped = (_on_the_index(work.RUN_SURFACE, options, bump) for bump in (0.0, _SPREAD_BUMP))

    def run() -> list[float]:
        premiums = today()
        changes = [after - before for before, after in zip(premiums, bumped())]
        pairs = zip(premiums[::2], premiums[1::2], changes[::2], changes[1::2])
        return [figure for pair in pairs for figure in work.run_figures(*pair)]

    return run


def _on_the_index(
    volatilities: Sequence[tuple[date, float, float]],
    options: Sequence[tuple[date, float, bool]],
    bump: float = 0.0,
) -> Callable[[], list[float]]:
    return prepare(
        valuation_date=work.TODAY,
        maturity=work.INDEX_MATURITY,
        flat_rate=work.FLAT_RATE,
        recovery=work.RECOVERY,
        coupon=work.INDEX_COUPON,
        par_spreads={tenor: spread + bump for tenor, spread in work.INDEX_SPREADS.items()},
        volatilities=volatilities,
        options=options,
    )
