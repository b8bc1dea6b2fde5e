"""The editors that settings forms are made of."""
