"""From a day's quotes to a name's curves."""
