"""The look that all pictures share."""

from contextlib import AbstractContextManager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.colors import to_rgb

# After the palettes of Okabe and Ito (2008) and Paul Tol, which colour-blind readers can tell apart. The
# commonest also differ in lightness, to be read in grey. No model has both `equilibrium` and `coexistence`.
OUTCOME_COLOURS = {
    "none": "#ffffff",
    "extinction": "#1e1e1e",
    "partial_extinction": "#f2b24c",
    "coexistence": "#33a683",
    "equilibrium": "#33a683",
    "limit_cycle": "#17589b",
    "neutral_cycle": "#88ccee",
    "quasiperiodic": "#2a0f6b",
    "chaos": "#c5477a",
    "heteroclinic": "#882255",
    "unbounded": "#d55e00",
    "bistability": "#fdf3a0",
    "multistability": "#a8c890",
    "undecided": "#d8d8d8",
    "failed": "#adadad",
    "unstable": "#8877dd",
}
LINE_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#332288", "#777777"]
INK = "#222222"

WIDTH = 6.8  # Inches: the text width of a two-column journal page.
HEIGHT = 4.2

SETTINGS: Any = {
    "axes.edgecolor": INK,
    "axes.formatter.limits": (-4, 5),
    "axes.formatter.use_mathtext": True,
    "axes.labelsize": 10,
    "axes.linewidth": 0.7,
    "axes.prop_cycle": matplotlib.rcsetup.cycler(color=LINE_COLOURS),
    "axes.titlesize": 9,
    "figure.titlesize": 11,
    "font.size": 9,
    "hatch.linewidth": 0.7,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "pdf.fonttype": 42,  # Journals refuse the default, Type 3.
    "savefig.dpi": 200,
    "svg.fonttype": "none",  # Text stays editable.
    "svg.hashsalt": "ecosweep",
    "text.usetex": False,
}


def paper() -> AbstractContextManager[None]:
    """The settings under which to draw."""
    return matplotlib.rc_context(SETTINGS)


def literal(text: str) -> str:
    """Make a user's title or name stay text: `$` would start mathematics, and `_` hide a legend's entry."""
    zero_width_space = "\u200b"
    return (zero_width_space if text.startswith("_") else "") + text.replace("$", r"\$")


def lightness(colour: str) -> float:
    """CIE L*, from 0 to 100: what is left of a colour in grey."""
    luminance = np.dot([0.2126, 0.7152, 0.0722], np.array(to_rgb(colour)) ** 2.2)
    return max(116 * float(luminance) ** (1 / 3) - 16, 0)
