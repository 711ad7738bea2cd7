"""Fitting models to quotes and to history."""
