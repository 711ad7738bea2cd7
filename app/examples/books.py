"""Books: their risk and scenarios, their value at risk, and their profit."""

from app.examples.parts import (
    ALPHA,
    BLACK,
    BOND,
    DEALERS_RUN,
    FIVE_YEARS,
    HY,
    HY_47_AFTER_A_DEFAULT,
    HY_PAYER,
    IG,
    IG_47,
    IG_PAYER,
    ON_HY,
    SHORTEST_PAYER,
    SWAPTION,
    curve_with,
    named,
    par_spreads,
    quoted_spread,
    smile,
)

_ONE_CDS = {
    "curves": {"ALPHA": curve_with(par_spreads(_1Y=45, _5Y=110))},
    "trades": [{"id": "1", "kind": "cds", "curve": "ALPHA", "tenor": "5Y", "coupon_bp": 100}],
}
_BOOK = {
    "curves": {"ALPHA": ALPHA, "IG": IG},
    "trades": [
        {"id": "T1", "kind": "cds", "curve": "ALPHA", **FIVE_YEARS},
        {"id": "T2", "kind": "bond", "curve": "ALPHA", **BOND},
        {
            "id": "T3",
            "kind": "swaption",
            "curve": "ALPHA",
            **SWAPTION,
            "side": "sell",
            "model": BLACK,
        },
        {"id": "T4", "kind": "index_swaption", "curve": "IG", **IG_PAYER, "model": BLACK},
    ],
}
_SCENARIOS = [
    {"name": "sell-off", "spreads": [{"relative": 0.5}], "volatility": 0.1, "rates_bp": -25},
    {"name": "ALPHA +100", "spreads": [{"absolute_bp": 100, "curves": ["ALPHA"]}]},
    {"name": "ALPHA defaults", "defaults": ["ALPHA"], "recovery": -0.1},
]
_BASKET = {"coupon_bp": 100, "constituents": [{"curve": "ALPHA"}, {"curve": "BETA"}]}
_BASKET_AND_HEDGE = {
    "curves": {
        "ALPHA": ALPHA,
        "BETA": curve_with(par_spreads(_5Y=50)),
        "BASKET": curve_with(quoted_spread(100, 78), index=_BASKET),
    },
    "trades": [
        {"id": "T1", "kind": "cds", "curve": "BASKET", "tenor": "5Y", "side": "sell"},
        {"id": "T2", "kind": "cds", "curve": "ALPHA", **FIVE_YEARS, "notional": 5e6},
    ],
    "risk_by_name": True,
    "scenarios": [{"name": "ALPHA defaults", "defaults": [{"name": "ALPHA", "recovery": 0.25}]}],
}
_INDEX_AND_TWO_DEFAULTS = {
    "curves": {"IG": IG_47},
    "trades": [{"id": "1", "kind": "cds", "curve": "IG"}],
    "scenarios": [{"name": "two", "defaults": [{"curve": "IG", "count": 2, "recovery": 0.3}]}],
}
_TWIST = {
    "name": "flatter",
    "spreads": [{"absolute_bp": {"1Y": 30, "10Y": 5}}],
    "rates": [{"absolute_bp": {"2Y": -25, "10Y": 10}, "currencies": ["USD"]}],
    "volatility": [{"relative": 0.2}, {"absolute": 0.05, "curves": ["IG"]}],
}
_LATER = [
    {"name": "weekend", "days": 3},
    {"name": "carry and roll-down", "days": 90, "roll_down": True},
]
_PRICE_HELD = {
    "curves": {"HY": HY_47_AFTER_A_DEFAULT},
    "trades": [{"id": "1", "kind": "cds", "curve": "HY"}],
    "scenarios": [
        {"name": hold, "hold": hold, "rates_bp": 100, "recovery": -0.1}
        for hold in ("quote", "quoted_spread")
    ],
}
BOOKS = named(
    one_cds=("One CDS, with its risk", _ONE_CDS | {"risk": True}),
    risk=("A mixed book, with risk", _BOOK | {"risk": True}),
    scenarios=("The same book under three scenarios", _BOOK | {"scenarios": _SCENARIOS}),
    by_name=("An index netted with one of its names", _BASKET_AND_HEDGE),
    by_tenor=("Shocks by tenor, by currency and relative", _BOOK | {"scenarios": [_TWIST]}),
    surfaces=(
        "An option that takes its curve's surface",
        {
            "curves": {"HY": HY},
            "surfaces": {"HY": DEALERS_RUN},
            "trades": [ON_HY | HY_PAYER | {"id": "1", "kind": "index_swaption", "curve": "HY"}],
            "risk": True,
        },
    ),
    days=("A weekend, and a quarter's roll-down", _BOOK | {"scenarios": _LATER}),
    hold=("Rates and recovery move, and a price keeps its level or its spread", _PRICE_HELD),
    index_defaults=("Two of an index's members default", _INDEX_AND_TWO_DEFAULTS),
)

_DAYS = [f"2026-12-{day}" for day in (11, 14, 15, 16, 17, 18)]
_PAST_SPREADS = {"5Y": [104, 109, 106, 114, 112, 110]}
_ONE_OPTION = {
    "curves": {"IG": IG_47},
    "trades": [{"id": "1", "kind": "index_swaption", "curve": "IG", **SHORTEST_PAYER}],
}
_OPTION_HISTORY = {
    "dates": _DAYS,
    "spreads_bp": {"IG": {"5Y": [50, 53, 51, 55, 54, 52]}},
    "volatilities": {"IG": [0.42, 0.46, 0.44, 0.5, 0.48, 0.45]},
}
VALUE_AT_RISK = named(
    spreads=(
        "One CDS, over five days",
        _ONE_CDS
        | {"confidence": 0.8, "history": {"dates": _DAYS, "spreads_bp": {"ALPHA": _PAST_SPREADS}}},
    ),
    with_rates=(
        "Absolute changes by tenor, and rates",
        _ONE_CDS
        | {
            "confidence": 0.6,
            "spread_changes": "absolute",
            "history": {
                "dates": _DAYS,
                "spreads_bp": {"ALPHA": {"1Y": [41, 44, 42, 49, 47, 45], **_PAST_SPREADS}},
                "rates": {"USD": {"5Y": [0.0362, 0.0365, 0.0371, 0.0366, 0.0368, 0.037]}},
            },
        },
    ),
    with_volatilities=(
        "An option, over changes of two days in spreads and volatility",
        _ONE_OPTION | {"confidence": 0.75, "horizon": 2, "history": _OPTION_HISTORY},
    ),
)

_MONDAY = {"valuation_date": "2026-12-21"}
_HY_CALM, _HY_NERVOUS = smile(0.52, 0.46, 0.4), smile(0.56, 0.5, 0.45)
EXPLAIN = named(
    one_cds=(
        "A CDS over a weekend",
        {
            "trades": [{"id": "1", "kind": "cds", "curve": "IG", "side": "sell"}],
            "before": {"curves": {"IG": IG_47}},
            "after": {"curves": {"IG": IG_47 | _MONDAY | {"credit": quoted_spread(100, 55)}}},
        },
    ),
    hedged_option=(
        "A payer and its hedge, as spreads and volatility rise",
        {
            "trades": [
                ON_HY | HY_PAYER | {"id": "payer", "kind": "index_swaption", "curve": "HY"},
                ON_HY
                | {"id": "hedge", "kind": "cds", "curve": "HY", "side": "sell", "notional": 4e6},
            ],
            "before": {"curves": {"HY": HY}, "surfaces": {"HY": _HY_CALM}},
            "after": {
                "curves": {"HY": HY | _MONDAY | {"credit": quoted_spread(500, 350)}},
                "surfaces": {"HY": _HY_NERVOUS},
            },
        },
    ),
)
