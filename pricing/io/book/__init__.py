"""Books as requests give them, and their results as JSON and as tables."""
