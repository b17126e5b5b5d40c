"""Print figures. matplotlib is loaded when one is drawn, and its global state is left alone."""

from .output import plot_stf, write_figures

__all__ = ["plot_stf", "write_figures"]
