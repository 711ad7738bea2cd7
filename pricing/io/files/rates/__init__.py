"""Files of discount rates: ISDA's daily XML, and tables."""
