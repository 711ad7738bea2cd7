"""Options on one name, on an index and on the intensity."""

from app.examples.parts import (
    ALPHA,
    BLACK,
    CIR,
    HY,
    HY_47_AFTER_A_DEFAULT,
    HY_PAYER,
    IG,
    IG_47,
    IG_PAYER,
    ON_HY,
    ON_THE_RUN,
    PAYER,
    SHORTEST_PAYER,
    SWAPTION,
    curve_with,
    named,
    par_spreads,
    quoted_spread,
)

_EARLY = SWAPTION | {"expiry": "2029-12-20"}
SWAPTIONS = named(
    shortest=(
        "A payer",
        {"curve": curve_with(quoted_spread(100, 110)), **SWAPTION, "model": BLACK},
    ),
    black=(
        "A payer with its Greeks",
        {"curve": ALPHA, **SWAPTION, "model": BLACK, "greeks": True},
    ),
    upfront_strike=(
        "An upfront strike, with front-end protection",
        {
            "curve": ALPHA,
            **PAYER,
            "strike": {"upfront_pct": 1.0},
            "knock_out": False,
            "model": BLACK,
        },
    ),
    sabr=(
        "A SABR smile",
        {
            "curve": ALPHA,
            **SWAPTION,
            "model": {"name": "sabr", "alpha": 0.5, "beta": 1, "rho": 0.5, "nu": 0.9},
        },
    ),
    ratings=(
        "Rating transitions",
        {
            "curve": ALPHA,
            **SWAPTION,
            "model": {
                "name": "rating_transition",
                "spreads_bp": [60, 110, 350],
                "probabilities": [0.1, 0.82, 0.08],
            },
        },
    ),
    bermudan=(
        "A Bermudan under CIR++",
        {
            "curve": ALPHA,
            **_EARLY,
            "exercise": {"style": "bermudan", "dates": ["2027-12-20", "2028-12-20", "2029-12-20"]},
            "model": {
                "name": "cir_plus_plus",
                "kappa": 0.3,
                "theta": 0.012,
                "sigma": 0.1,
                "initial_intensity": 0.005,
            },
        },
    ),
    american=(
        "An American, by simulation",
        {
            "curve": ALPHA,
            **_EARLY,
            "legs": "postponed",
            "exercise": {"style": "american", "first_date": "2027-06-21"},
            "model": {"name": "market_model", "volatility": 0.5, "seed": 1},
        },
    ),
)
SWAPTION_PREMIUMS = named(
    black=("From a premium in bp", {"curve": ALPHA, **SWAPTION, "premium_bp": 55})
)

_CONSTITUENTS = [
    {"name": name, "credit": par_spreads(_5Y=spread), "recovery": recovery}
    for name, spread, recovery in (("ALPHA", 25, 0.4), ("BETA", 45, 0.4), ("GAMMA", 95, 0.25))
]
INDEX_OPTIONS = named(
    by_name=("A payer on an index by name", {"curve": IG_47, **SHORTEST_PAYER}),
    investment_grade=(
        "Spread strike, spread volatility",
        {"curve": IG, **IG_PAYER, "model": BLACK, "greeks": True},
    ),
    dealers_terms=(
        "A put by month, on a forward given as a spread",
        {
            "curve": HY,
            **IG_PAYER,
            "option_type": "put",
            "expiry": "Mar27",
            "coupon_bp": 500,
            "strike": {"price": 105},
            "at_the_money_spread_bp": 350,
            "model": BLACK,
        },
    ),
    high_yield=(
        "Price strike, price volatility, one default since the trade",
        {
            "curve": HY,
            **IG_PAYER,
            "coupon_bp": 500,
            "strike": {"price": 105},
            "method": "forward_price",
            "index": {"names": 99, "factor": 0.99, "factor_at_trade": 1, "realised_loss_pct": 0.72},
            "model": {"name": "black", "volatility": 0.07},
        },
    ),
    copula=(
        "The copula, with a skew",
        {
            "curve": IG,
            **IG_PAYER,
            "method": "copula",
            "correlation": 0.3,
            "model": {"name": "displaced_diffusion", "volatility": 0.5, "beta": 1.5},
        },
    ),
    constituents=(
        "The copula on the names' own curves",
        {
            "curve": IG,
            **IG_PAYER,
            "method": "copula",
            "correlation": 0.3,
            "constituents": _CONSTITUENTS,
            "model": BLACK,
        },
    ),
    surface=("From a dealer's run", ON_HY | HY_PAYER | {"model": ON_THE_RUN, "greeks": True}),
    after_a_default=(
        "A put that was bought before a default, with its profit since then",
        {
            "curve": HY_47_AFTER_A_DEFAULT,
            **HY_PAYER,
            "trade_date": "2026-10-15",
            "traded_premium_bp": 95,
            "model": BLACK,
        },
    ),
    loss_in_the_forward=(
        "The same loss added to the forward, as Liu and Jäckel have it",
        {
            "curve": HY_47_AFTER_A_DEFAULT,
            **HY_PAYER,
            "trade_date": "2026-10-15",
            "method": "adjusted_forward",
            "realised_loss_in": "forward",
            "model": BLACK,
        },
    ),
    expiry_day=(
        "What exercise delivers, on the day of expiry",
        {
            "curve": IG_47 | {"valuation_date": "2027-03-17"},
            **SHORTEST_PAYER,
            "strike": {"spread_bp": 45},
        },
    ),
    expired=(
        "The profit of an option that has expired, from that amount",
        {
            "curve": IG_47 | {"valuation_date": "2027-03-22"},
            **SHORTEST_PAYER,
            "strike": {"spread_bp": 45},
            "trade_date": "2026-12-18",
            "traded_premium_bp": 25,
            "exercise_value": 30_898.46,
        },
    ),
)
INDEX_PREMIUMS = named(
    pedersen=("From a premium in bp", {"curve": IG, **IG_PAYER, "premium_bp": 21})
)

INTENSITY_OPTIONS = named(
    call=(
        "A three-year call",
        {"curve": CIR, "option_type": "call", "expiry": "2029-12-18", "strike": 0.02},
    )
)
