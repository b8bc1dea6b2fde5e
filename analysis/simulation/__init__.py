"""A simulated head and participant. Private."""
