"""The methods that look at where pixels are. Importing a module registers what it declares."""

from . import hillock, joint_octm  # noqa: F401
