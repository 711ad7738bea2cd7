"""Quote files: their layouts, and the quotes that they hold for each curve and day."""
