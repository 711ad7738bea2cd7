"""Volatility surfaces in requests, answers and files."""
