"""A book's profit between two markets, from a request or from files."""
