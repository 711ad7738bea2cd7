"""The traded products. Each has its terms and one pricer."""
