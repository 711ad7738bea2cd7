"""Quotes and trades from the CSV and Excel files that desks keep."""
