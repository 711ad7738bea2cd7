"""What the single-name and index option routes share."""
