"""Requests, files and tables. It needs no server, and `import pricing` does not load it.

The names here are the public ones; the modules behind them may change.
"""

from pricing.io.notebook.files import (
    Quotes,
    Trades,
    read_history,
    read_quotes,
    read_surfaces,
    read_trades,
)
from pricing.io.notebook.tables import explain_table, price_table, read_book
from pricing.io.python_caller import InputWarning

__all__ = [
    "InputWarning",
    "Quotes",
    "Trades",
    "explain_table",
    "price_table",
    "read_book",
    "read_history",
    "read_quotes",
    "read_surfaces",
    "read_trades",
]
