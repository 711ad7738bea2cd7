"""Tenors, roll rules, calendars and day counts."""
