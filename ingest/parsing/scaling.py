"""The old home of `DYNE_CM`."""

from .units import DYNE_CM

__all__ = ["DYNE_CM"]
