"""The curve cache: memory, and optionally Redis behind it."""
