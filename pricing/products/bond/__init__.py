"""Fixed-rate bonds that can default."""
