"""Putting our functions in place of other libraries', for the whole process."""

from .switch import accelerate

__all__ = ["accelerate"]
