"""Streams in, XDF out. Private."""
