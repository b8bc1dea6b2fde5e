"""Views of the signal as it arrives."""
