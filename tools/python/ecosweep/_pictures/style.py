"""The look that all pictures share."""

import textwrap
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

import matplotlib
import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# From the palettes of Okabe and Ito (2008) and Paul Tol, which colour-blind readers can tell apart.
# `equilibrium` shares a colour with `coexistence`, since no model has both.
OUTCOME_COLOURS = {
    "none": "#ffffff",
    "extinction": "#333333",
    "partial_extinction": "#e69f00",
    "coexistence": "#009e73",
    "equilibrium": "#009e73",
    "limit_cycle": "#0072b2",
    "neutral_cycle": "#88ccee",
    "quasiperiodic": "#332288",
    "chaos": "#cc79a7",
    "heteroclinic": "#882255",
    "unbounded": "#d55e00",
    "bistability": "#f0e442",
    "multistability": "#b5bd61",
    "undecided": "#d8d8d8",
    "failed": "#adadad",
    "unstable": "#8877dd",
}
LINE_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#332288", "#777777"]
INK = "#222222"

WIDTH = 6.8  # Inches: the text width of a two-column journal page.
HEIGHT = 4.2
TITLE_LETTERS = 80  # What fits across WIDTH.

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
    """The settings under which to draw. A request from the program is under them already."""
    return matplotlib.rc_context(SETTINGS)


def literal(text: str) -> str:
    """Make a user's title or name stay text: `$` would start mathematics, and `_` hide a legend's entry."""
    zero_width_space = "\u200b"
    return (zero_width_space if text.startswith("_") else "") + text.replace("$", r"\$")


def new_figure(title: str = "", height: float = HEIGHT, width: float = WIDTH) -> Figure:
    """An empty figure that lays itself out, under the user's title as typed."""
    figure = plt.figure(figsize=(width, height), layout="constrained")
    if title:
        figure.suptitle(literal(textwrap.fill(title, TITLE_LETTERS)))
    return figure


def legend_beside(axes: Axes, handles: Sequence[Any], labels: Sequence[str], **options: Any) -> None:
    """Put a legend to the right of the axes, where it hides nothing. The labels stay text."""
    if handles:
        texts = [literal(label) for label in labels]
        axes.legend(handles, texts, loc="upper left", bbox_to_anchor=(1.02, 1), borderaxespad=0, **options)
