"""Requests to fit a model, and their answers."""
