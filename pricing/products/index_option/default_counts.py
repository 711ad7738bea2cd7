"""Who has defaulted by expiry, in the one-factor Gaussian copula (Liu and Jäckel, equation 20)."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, log_ndtr, ndtri

from pricing.numerics.arrays import Floats, Ints
from pricing.numerics.kernels import long_kernel
from pricing.numerics.quadrature import gauss_panels, normal_cdf

_REACH = 8.5  # standard deviations
_NEGLIGIBLE = 1e-18
MOST_LISTED_STATES = 8192


class States(NamedTuple):
    """States of the pool at expiry."""

    probabilities: Floats
    defaulted: Floats
    """The loss."""
    surviving: Floats
    """The survivors' legs: a row for the annuity, and one for protection."""
    count_probabilities: Floats
    """Of 0, 1, ... defaults."""


def default_count_probabilities(*, names: int, probability: float, correlation: float) -> Floats:
    """The chance of 0, 1, ... `names` defaults among identical names."""
    thresholds = _thresholds(np.array([probability]))
    factors, weights = _factor_nodes(thresholds, names, correlation)
    distance = _distances(thresholds, factors, correlation)
    counts = np.arange(names + 1.0)
    log_ways = gammaln(names + 1) - gammaln(counts + 1) - gammaln(names - counts + 1)
    logs = log_ways + log_ndtr(distance) * counts + log_ndtr(-distance) * (names - counts)
    probabilities: Floats = weights @ np.exp(logs)
    return probabilities


def uneven_states(probabilities: Floats, amounts: Floats, correlation: float) -> States:
    """States for names with their own default probabilities. `amounts` has a column a name.

    There are 2^names states. As the paper's footnote suggests, the few-default ones that carry
    most of the probability are listed one by one: all of them for up to 13 names, and those with
    up to two defaults for 125. The rest are merged by number of defaults, at their mean amounts.
    """
    thresholds = _thresholds(probabilities)
    factors, weights = _factor_nodes(thresholds, len(probabilities), correlation)
    parents, added, defaulted, most_listed = _listed_states(amounts)
    listed, merged = _integrate(
        _distances(thresholds, factors, correlation), weights, amounts, parents, added, most_listed
    )
    counts, rest = merged[0], merged[:, most_listed + 1 :]
    means = rest[1:] / np.maximum(rest[0], 1e-300)
    alive = amounts.sum(axis=1, keepdims=True) - defaulted
    return States(
        probabilities=np.append(listed, rest[0]),
        defaulted=np.append(defaulted[0], means[0]),
        surviving=np.hstack([alive[1:], means[1:]]),
        count_probabilities=counts,
    )


def _thresholds(probabilities: Floats) -> Floats:
    return np.clip(ndtri(probabilities), -38.0, 38.0)


def _distances(thresholds: Floats, factors: Floats, correlation: float) -> Floats:
    """[node, name]: given the factor, a name defaults with the normal probability of this."""
    own = max(math.sqrt(1 - correlation), 1e-100)
    return np.clip((thresholds - math.sqrt(correlation) * factors[:, None]) / own, -38.0, 38.0)


def _factor_nodes(thresholds: Floats, names: int, correlation: float) -> tuple[Floats, Floats]:
    """Quadrature over the common factor.

    As correlation nears 1, defaults switch on within a sliver of the factor's range, which
    Gauss-Hermite nodes would step over. So panels are spaced in the factor and, around each
    threshold, in the names' own risk too.
    """
    if correlation == 0:
        return np.zeros(1), np.ones(1)
    common, own = math.sqrt(correlation), math.sqrt(1 - correlation)
    spacing = min(1.0, 3 / math.sqrt(names))
    if own == 0:
        near = thresholds
    else:
        offsets = np.arange(-math.ceil(_REACH / spacing), math.ceil(_REACH / spacing) + 1)
        near = (np.round(thresholds / (own * spacing))[:, None] + offsets).ravel() * own * spacing
    near = near[np.abs(near) < _REACH * common] / common
    factors, weights = gauss_panels(np.union1d(np.linspace(-_REACH, _REACH, 15), near))
    return factors, weights * np.exp(-0.5 * factors**2) / math.sqrt(2 * math.pi)


def _listed_states(amounts: Floats) -> tuple[Ints, Ints, Floats, int]:
    """Every set of up to so many names, each as an earlier set and one more name.

    Answers each one's parent, added name and summed amounts, and the size of the largest.
    """
    names = amounts.shape[1]
    parents, added, sums = np.array([0]), np.array([-1]), np.zeros((len(amounts), 1))
    first = size = 0
    while size < names and len(parents) + math.comb(names, size + 1) <= MOST_LISTED_STATES:
        parent, name = np.nonzero(added[first:, None] < np.arange(names))
        parent += first
        first, size = len(parents), size + 1
        parents, added = np.append(parents, parent), np.append(added, name)
        sums = np.hstack([sums, sums[:, parent] + amounts[:, name]])
    return parents, added, sums, size


@long_kernel
def _integrate(
    distances: Floats,
    weights: Floats,
    amounts: Floats,
    parents: Ints,
    added: Ints,
    most_listed: int,
) -> tuple[Floats, Floats]:
    """The listed states' probabilities; and by count, the probability and the amounts times it.

    Given the factor, names are independent, so they are added one at a time.
    """
    kinds, names = amounts.shape
    listed, merged = np.zeros(len(parents)), np.zeros((kinds + 1, names + 1))
    own, odds = np.empty(len(parents)), np.empty(names)
    for node in range(len(weights)):
        # Place m + 1 holds m defaults, so that place 0 can stay empty.
        by_count = np.zeros((kinds + 1, names + 2))
        by_count[0, 1] = own[0] = weights[node]
        low = high = 1
        for name in range(names):
            dies = max(normal_cdf(distances[node, name]), _NEGLIGIBLE)
            lives = max(normal_cdf(-distances[node, name]), _NEGLIGIBLE)
            odds[name] = dies / lives
            own[0] *= lives
            high += 1
            for m in range(high, low - 1, -1):
                stay, rise = lives * by_count[0, m], dies * by_count[0, m - 1]
                by_count[0, m] = stay + rise
                for kind in range(kinds):
                    carried = lives * by_count[kind + 1, m] + dies * by_count[kind + 1, m - 1]
                    by_count[kind + 1, m] = carried + amounts[kind, name] * (stay if kind else rise)
            # Counts that cannot happen need no more work.
            while low < high and by_count[0, high] < _NEGLIGIBLE * weights[node]:
                by_count[:, high] = 0.0
                high -= 1
            while low < high and by_count[0, low] < _NEGLIGIBLE * weights[node]:
                by_count[:, low] = 0.0
                low += 1
        for kind in range(kinds + 1):
            for m in range(low, high + 1):
                merged[kind, m - 1] += by_count[kind, m]
        if low - 1 <= most_listed:
            listed[0] += own[0]
            for state in range(1, len(parents)):
                own[state] = own[parents[state]] * odds[added[state]]
                listed[state] += own[state]
    return listed, merged
