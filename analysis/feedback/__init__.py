"""Neurofeedback's arithmetic, which the live loop and the analysis share."""
