"""Requests, files and tables. It needs no server, and `import pricing` does not load it."""
