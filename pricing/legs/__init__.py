"""Schedules as arrays of times, and the one pair of integrals that values them."""
