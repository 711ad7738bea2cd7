"""Volatility surfaces: from quotes to a volatility for every strike and expiry."""
