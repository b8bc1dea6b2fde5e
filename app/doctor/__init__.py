"""Checks of the installation. Nothing here may need what it checks."""
