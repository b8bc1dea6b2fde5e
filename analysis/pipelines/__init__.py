"""One analysis per paradigm. Private."""
