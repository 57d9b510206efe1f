"""Hillock sweeps."""
