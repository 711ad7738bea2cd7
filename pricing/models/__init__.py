"""The law of a forward spread at expiry: one file a model."""
