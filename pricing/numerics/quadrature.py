"""Gauss-Legendre panels and the standard normal law."""

import math

import numpy as np

from pricing.numerics.arrays import Floats
from pricing.numerics.kernels import kernel

_ORDER = 10
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(_ORDER)


@kernel
def gauss_panels(edges: Floats) -> tuple[Floats, Floats]:
    """Nodes and weights that integrate a function which is smooth between rising `edges`."""
    nodes = np.empty((len(edges) - 1) * _ORDER)
    weights = np.empty_like(nodes)
    for panel in range(len(edges) - 1):
        half = 0.5 * (edges[panel + 1] - edges[panel])
        for k in range(_ORDER):
            nodes[panel * _ORDER + k] = edges[panel] + half * (1 + _NODES[k])
            weights[panel * _ORDER + k] = half * _WEIGHTS[k]
    return nodes, weights


@kernel
def normal_cdf(x: float) -> float:
    return 0.5 * math.erfc(-x / math.sqrt(2.0))


@kernel
def normal_density(x: float) -> float:
    return math.exp(-0.5 * x * x) / math.sqrt(2 * math.pi)
