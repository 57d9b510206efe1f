"""The methods. Importing a module registers what it declares."""

from . import clahe, equalize, octm

__all__ = ["clahe", "equalize", "octm"]
