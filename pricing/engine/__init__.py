"""One engine: a book, market data, measures and scenarios in, and a table of results out."""
