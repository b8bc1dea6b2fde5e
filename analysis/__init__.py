"""Recording in, results out."""
