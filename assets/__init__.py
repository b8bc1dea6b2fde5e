"""Stimuli, presets, translations and templates, loaded with importlib.resources. Private."""
