"""The methods that look at where pixels are. Importing a module registers what it declares."""

from . import document, hillock, joint_octm, photo  # noqa: F401
