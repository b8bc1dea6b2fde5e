"""Tests, intervals and verdict rules. Private."""
