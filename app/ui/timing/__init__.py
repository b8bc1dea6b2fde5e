"""The timing test as a page."""
