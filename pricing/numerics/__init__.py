"""Compilation, root finding and quadrature. No finance."""
