"""Rating transitions (Schönbucher 2003, equation 17): at expiry, one spread a rating."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.linalg import expm

from pricing.errors import require
from pricing.models.base import SpreadModel
from pricing.numerics.arrays import Floats
from pricing.wording import Text

_SUM_TOLERANCE = 1e-6
_MOST_REFINEMENTS = 100


@dataclass(frozen=True, kw_only=True)
class RatingTransition(SpreadModel):
    """The ratings' `spreads` are scaled so that their mean is the forward.

    Give `probabilities` of each rating at expiry, or a yearly `generator` and the row of the
    `current_rating`. Either is taken under the annuity's measure, unless it has one more state
    than there are spreads. That last state is default: it is dropped, and the others are weighted
    by their `annuities` at expiry, by default those of their scaled spreads.
    """

    spreads: Sequence[float]
    """Each rating's spread, as a decimal."""
    probabilities: Sequence[float] | None = None
    """Of each rating at expiry."""
    generator: Sequence[Sequence[float]] | None = None
    """Transition rates per year. Each row adds up to 0."""
    current_rating: int | None = None
    """Today's row of the generator, from 0."""
    annuities: Sequence[float] | None = None
    """Each rating's annuity at expiry."""

    def __post_init__(self) -> None:
        ratings = len(self.spreads)
        require(
            ratings and min(self.spreads) >= 0,
            "Give a spread for each rating.",
            Text("spreads", "spreads_bp"),
        )
        require(
            (self.probabilities is None) != (self.generator is None),
            "Give either probabilities, or a generator with current_rating.",
        )
        require(
            self._states in (ratings, ratings + 1),
            f"There are {ratings} spreads but {self._states} states. Give one state a spread, and "
            "optionally default as a last state.",
            "generator" if self.probabilities is None else "probabilities",
        )
        require(
            self.annuities is None or (len(self.annuities) == ratings and min(self.annuities) > 0),
            f"Give {ratings} annuities above zero, one for each spread.",
            "annuities",
        )
        if self.probabilities is not None:
            total = sum(self.probabilities)
            require(
                min(self.probabilities) >= 0 and abs(total - 1) <= _SUM_TOLERANCE,
                f"The probabilities add up to {total:g}. They must be decimals that add up to 1.",
                "probabilities",
            )
            require(
                self.current_rating is None,
                "current_rating goes with a generator; leave it out beside probabilities.",
                "current_rating",
            )
        else:
            self._check_generator(self.generator or ())

    def _check_generator(self, generator: Sequence[Sequence[float]]) -> None:
        ratings = len(self.spreads)
        require(
            self.current_rating in range(ratings),
            f"current_rating must be a row of the generator, from 0 to {ratings - 1}.",
            "current_rating",
        )
        for i, row in enumerate(generator):
            require(len(row) == len(generator), "The generator must be square.", "generator", i)
            require(
                abs(sum(row)) <= _SUM_TOLERANCE
                and all(x >= 0 or j == i for j, x in enumerate(row)),
                f"Row {i} adds up to {sum(row):g}. Each row of a generator adds up to 0 and is "
                "negative only on the diagonal; give a transition matrix's row as probabilities.",
                "generator",
                i,
            )
            require(
                i < ratings or not any(row),
                "The last state has no spread, so it is default, and its row must be all zeros.",
                "generator",
                i,
            )

    @property
    def _states(self) -> int:
        return len(self.probabilities or self.generator or ())

    def _reached(self, expiry: float) -> Floats:
        """The probability of each state at expiry, default included."""
        if self.generator is None:
            return np.array(self.probabilities, dtype=float)
        matrix = expm(expiry * np.array(self.generator, dtype=float))
        row: Floats = np.maximum(matrix[self.current_rating or 0], 0.0)
        return row / float(row.sum())

    def rating_probabilities(self, expiry: float) -> Floats:
        """Under the annuity's measure."""
        weights = self._reached(expiry)[: len(self.spreads)]
        if self.annuities is not None:
            weights = weights * self.annuities
        require(
            weights @ self.spreads > 1e-200,
            "No rating with a spread above zero can be reached, so none can match the forward.",
            "model",
        )
        return weights / float(weights.sum())

    def atoms(self, forward: float, expiry: float) -> Floats:
        spreads: Floats = np.array(self.spreads, dtype=float)
        return spreads * (forward / float(self.rating_probabilities(expiry) @ spreads))

    def _time_values(self, forwards: Floats, strikes: Floats, expiry: float) -> Floats:
        payoffs = np.outer(forwards, self.atoms(1.0, expiry)) - strikes[:, None]
        payoffs *= np.where(strikes >= forwards, 1.0, -1.0)[:, None]
        values: Floats = np.maximum(payoffs, 0) @ self.rating_probabilities(expiry)
        return values

    def for_contract(
        self, *, forward: float, expiry: float, annuity_at: Callable[[float], float]
    ) -> Self:
        reached = tuple(self._reached(expiry).tolist())
        model = replace(self, probabilities=reached, generator=None, current_rating=None)
        if self.annuities is not None or self._states == len(self.spreads):
            return model
        # The scale of the spreads and their annuities depend on each other.
        spreads = model.atoms(forward, expiry)
        for _ in range(_MOST_REFINEMENTS):
            model = replace(model, annuities=tuple(map(annuity_at, spreads.tolist())))
            spreads, before = model.atoms(forward, expiry), spreads
            if np.abs(spreads - before).max() <= 1e-13 * spreads.max():
                break
        return model

    def with_volatility_moved(self, change: float, *, forward: float, expiry: float) -> Self:
        """Stretch the spreads about their mean: their standard deviation, as a share of the mean,
        grows by `change` times the square root of the time."""
        gaps = self.atoms(1.0, expiry) - 1
        deviation = math.sqrt(self.rating_probabilities(expiry) @ gaps**2)
        require(deviation > 1e-12, "Only one spread can be reached, so there is no volatility.")
        stretch = 1 + change * math.sqrt(expiry) / deviation
        require(stretch >= 0, "The move takes the volatility below zero.")
        stretched = 1 + gaps * stretch
        return replace(self, spreads=tuple(np.maximum(stretched, 0).tolist()))
