"""Optimal contrast-tone mapping."""
