"""Options on a CDS index: one file a method."""
