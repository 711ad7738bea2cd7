"""Value at risk: its request, its history from a file or table, and its answer."""
