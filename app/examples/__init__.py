"""The requests on the API page, by route. The quotes are invented, and a test runs every one.

The page opens on a route's first example, so that is its shortest real request.
"""

from app.examples.books import BOOKS, EXPLAIN, VALUE_AT_RISK
from app.examples.calibration import INTENSITY_FITS, SMILES
from app.examples.cds import BONDS, CDS, PAR_SPREADS
from app.examples.curves import CURVES
from app.examples.options import (
    INDEX_OPTIONS,
    INDEX_PREMIUMS,
    INTENSITY_OPTIONS,
    SWAPTION_PREMIUMS,
    SWAPTIONS,
)
from app.examples.surfaces import GRIDS, SURFACES

__all__ = [
    "BONDS",
    "BOOKS",
    "CDS",
    "CURVES",
    "EXPLAIN",
    "GRIDS",
    "INDEX_OPTIONS",
    "INDEX_PREMIUMS",
    "INTENSITY_FITS",
    "INTENSITY_OPTIONS",
    "PAR_SPREADS",
    "SMILES",
    "SURFACES",
    "SWAPTIONS",
    "SWAPTION_PREMIUMS",
    "VALUE_AT_RISK",
]
