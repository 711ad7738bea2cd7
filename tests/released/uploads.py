"""Invented quote and trade files, each with the route and the form that it is sent with."""

import io
import json
from pathlib import Path

import openpyxl

_FILES = Path(__file__).with_name("files")
_RATE = {"discount": {"flat_rate": 0.037}}
_DEFAULTS = _RATE | {"valuation_date": "2026-12-18", "currency": "USD", "recovery": 0.4}


def _quotes(content, defaults=_DEFAULTS, **form):
    content = content.encode() if isinstance(content, str) else content
    return "/curves/import", content, form | {"defaults": json.dumps(defaults)}


def _trades(text, **form):
    return "/portfolio/import", text.encode(), form


def _workbook():
    book = openpyxl.Workbook()
    for title, spread in (("London", 110), ("Tokyo", 60)):
        sheet = book.create_sheet(title)
        sheet.append(["Name", "5Y (bp)"])
        sheet.append(["ALPHA", spread])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


_HISTORY = "date,name,5Y (bp)\n2026-12-17,ALPHA,108\n2026-12-18,ALPHA,110\n"
_EVERY_COLUMN = [
    {"kind": "cds", "tenor": "5Y", "coupon_bp": 100, "accrual_start": "2026-11-02"}
    | {"legs": "postponed", "currency": "USD"},
    {"kind": "bond", "maturity": "2031-11-15", "coupon_rate": "5.5%", "frequency": 4}
    | {"day_count": "ACT/360", "recovery_of": "face", "claim": "face"},
    *(
        {"kind": "swaption", "maturity": "2031-12-20", "option_type": "pay", "expiry": "2027-06-16"}
        | {"coupon_bp": 100, "strike_upfront_pct": 1, **cells}
        for cells in (
            {"model": "sabr", "alpha": 0.5, "beta": 1, "rho": 0.5, "nu": 0.9, "knock_out": "no"},
            {"model": "heston", "initial_variance": 0.25, "kappa": 1, "theta": 0.3, "sigma": 0.6}
            | {"rho": 0.4, "annuity_function": "martin", "parity_repair": "none"},
            {"model": "jump_diffusion", "vol": 0.4, "jump_intensity": 0.4, "jump_mean": 0.3}
            | {"jump_volatility": 0.2},
            {"model": "rating_transition", "rating_spreads_bp": "60|350"}
            | {"rating_probabilities": "0.8|0.2"},
            {"model": "cir_plus_plus", "kappa": 1, "theta": 0.01, "sigma": 0.1}
            | {
                "initial_intensity": 0.005,
                "exercise": "american",
                "first_exercise_date": "2027-03-22",
            },
            {
                "model": "market_model",
                "vol": 0.5,
                "paths": 2000,
                "seed": 3,
                "correlation_decay": 0.1,
            }
            | {"exercise": "bermudan", "exercise_dates": "2027-03-22|2027-06-16"},
        )
    ),
    {"kind": "index option", "maturity": "2031-12-20", "option_type": "rec", "expiry": "2027-06-16"}
    | {"coupon_bp": 500, "strike_price": 103, "vol": "50%", "method": "copula", "correlation": 0.3}
    | {"names": 99, "factor": 0.99, "factor_at_trade": 1, "realised_loss_pct": 0.7}
    | {"forward_price": 104},
]


def _as_csv(trades):
    rows = [{"ticker": "ALPHA", "buy/sell": "S", "nominal": "10m"} | each for each in trades]
    columns = list({column: None for row in rows for column in row})
    lines = [columns, *([str(row.get(column, "")) for column in columns] for row in rows)]
    return "\n".join(map(",".join, lines))


UPLOADS = {
    "example quotes": _quotes(
        (_FILES / "quotes.csv").read_bytes(), json.loads((_FILES / "rates.json").read_text())
    ),
    "example trades": _trades((_FILES / "trades.csv").read_text()),
    "a row per quote": _quotes(
        "name,tenor,maturity,par_spread_bp\nALPHA,1Y,,45\nALPHA,5Y,,110\nALPHA,7Y,,wide\n"
        "ALPHA,,2020-06-20,30\n"
    ),
    "matured quote": _quotes(
        "name,0M (bp),5Y (bp)\nALPHA,30,110\n", _DEFAULTS | {"valuation_date": "2027-01-15"}
    ),
    "upfronts": _quotes(
        "name,tenor,spread_bp,upfront,coupon\nALPHA,5Y,1200,22,5\n",
        prefer="upfront",
        upfront_unit="percent",
        coupon_unit="percent",
    ),
    "quoted spreads": _quotes(
        "Ticker,5Y\nALPHA,1.1\n", spread_unit="percent", spread_type="quoted", coupon_bp="100"
    ),
    "single-name composites": _quotes(
        "Date,Ticker,Tier,Ccy,DocClause,Spread1y,Spread5y,Recovery\n"
        "18-Dec-26,ALPHA,SNRFOR,USD,XR14,0.45%,1.10%,40%\n"
        "18-Dec-26,ALPHA,SUBLT2,USD,XR14,0.90%,2.00%,20%\n"
    ),
    "a column per security": _quotes("Dates,ALPHA CDS USD SR 5Y D14 Corp\n2026-12-18,110\n"),
    "index composites": _quotes(
        "Date,Name,Series,Version,Term,Maturity,Composite Price,Composite Spread\n"
        "18-Dec-26,CDX.NA.HY,47,1,5Y,20-Dec-31,106.8%,3.35%\n"
    ),
    "continental": _quotes(
        "Datum;Emittent;5Y (bp)\n01.12.2026;Société Générale;110,5\n".encode("cp1252"),
        headings='{"Emittent": "name", "Datum": "date"}',
        date_order="day_first",
    ),
    "assumptions": _quotes(_HISTORY, _RATE, coupon_unit="bp"),
    "assumed discount currency": _quotes(
        "date,name,ccy,5Y (bp)\n2026-12-18,ALPHA,EUR,110\n", _RATE
    ),
    "one day": _quotes(_HISTORY, as_of="2026-12-17"),
    "every default": _quotes(
        "name,1Y (bp),5Y (bp)\nALPHA,800,100\n",
        _DEFAULTS | {"coupon_holidays": ["2027-09-20"], "credit": {"on_negative_hazard": "floor"}},
    ),
    "first sheet": _quotes(_workbook()),
    "named sheet": _quotes(_workbook(), sheet="Tokyo"),
    "no unit": _quotes("Ticker,5Y\nALPHA,1.1\n"),
    "every trade column": _trades(_as_csv(_EVERY_COLUMN)),
    "few trade columns": _trades("name,tenor,coupon_bp,colour\nALPHA,5Y,100,red\nALPHA,5Y,x,red\n"),
    "plain strike": _trades(
        "name,maturity,option_type,expiry,strike,vol\nALPHA,2031-12-20,payer,2027-06-16,125,0.5\n",
        kind="swaption",
        strike_type="spread",
        spread_unit="bp",
    ),
}

# The first release ignored this column, so it never asked whether the day or the month is first.
WITH_TRADE_DATES = _trades(
    "id,name,side,notional,maturity,coupon_bp,trade date\n"
    "007,ALPHA,buy,500k,2031-12-20,100,01/02/2026\n"
)
