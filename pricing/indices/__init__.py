"""The catalogue of traded credit indices: their families, series and spellings."""
