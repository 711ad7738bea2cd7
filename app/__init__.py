"""The HTTP service: parse, call the core, shape the answer."""

VERSION = "1.0.0"
MODEL_VERSION = "2"
"""Rises whenever the same request would get a different number."""
