"""Each product as requests give it and as answers show it."""
