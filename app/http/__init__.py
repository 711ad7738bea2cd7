"""The plumbing between a socket and a route."""
