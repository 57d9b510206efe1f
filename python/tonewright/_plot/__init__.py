"""Plots. Only `sheet` imports matplotlib, and it is loaded when `plot` is called."""

from .comparison import DEFAULT_METHODS, plot

__all__ = ["DEFAULT_METHODS", "plot"]
