"""What single-name and index options share: terms, implied volatility and Greeks."""
