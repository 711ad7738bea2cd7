"""Files and data frames for a Python caller, with no server, settings or form."""
