"""Numbers that describe a trial. Private."""
