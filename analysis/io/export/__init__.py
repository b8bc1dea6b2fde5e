"""Writing recordings and results for other programs."""
