"""Discount and survival curves as functions of time in years."""
