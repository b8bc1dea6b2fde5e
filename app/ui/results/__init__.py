"""The analysis panel. Private."""
