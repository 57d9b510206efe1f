"""The methods. Importing a module registers what it declares."""

from . import clahe, equalize, hillock, joint_octm, octm

__all__ = ["clahe", "equalize", "hillock", "joint_octm", "octm"]
