"""Contrast enhancement for NumPy images."""
