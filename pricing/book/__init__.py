"""Many trades on many curves, with their risk and scenarios."""
