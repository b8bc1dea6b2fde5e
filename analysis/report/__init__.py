"""Results as sections, figures and pages. Private."""
