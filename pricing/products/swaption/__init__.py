"""Options on a single-name CDS."""
