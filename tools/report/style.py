"""What all plots share: colours, markers, axes, and the line that says whose data it is."""
import textwrap
from typing import Any, Dict

import matplotlib
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from launcher.output.tables import printable

# Okabe and Ito's palette, which stays distinct under colour blindness; less its yellow and black.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = COLOURS = (
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
GREY = "#555555"
SHADES = LinearSegmentedColormap.from_list("shades", ["#3d9fd6", BLUE, "#00121f"])  # more is darker
MARKERS = "os^DvPX"  # one more than the colours, so that pairs do not repeat
DASHES = ("-", "--", "-.", ":")
MOST_LINES = len(COLOURS) * len(DASHES)

WIDTH = 10  # inches
TITLE_LETTERS = 110
LABEL_LETTERS = 44

matplotlib.rcdefaults()
matplotlib.rcParams.update({
    "axes.grid": True, "axes.axisbelow": True, "grid.color": "#e4e4e4",
    "axes.spines.top": False, "axes.spines.right": False, "axes.titlesize": 10,
    "legend.frameon": False, "legend.fontsize": 9, "savefig.dpi": 130,
    "figure.constrained_layout.h_pad": 0.06, "figure.constrained_layout.w_pad": 0.08,
    "svg.fonttype": "none", "svg.hashsalt": "faultline",
})

WITH_COMMAS = FuncFormatter(lambda value, _: f"{value:,.10g}")


def shortened(text: str, most: int = LABEL_LETTERS) -> str:
    return text if len(text) <= most else text[:most // 2] + "…" + text[-(most // 2 - 1):]


def literal(text: str, most: int = LABEL_LETTERS) -> str:
    """A user's text as a label. Between dollar signs, matplotlib would read mathematics."""
    return shortened(printable(text), most).replace("$", r"\$")


def line(number: int) -> Dict[str, Any]:
    """The look of a plot's nth line. Markers are hollow, so that equal values all show."""
    return {"color": COLOURS[number % len(COLOURS)], "marker": MARKERS[number % len(MARKERS)],
            "linestyle": DASHES[number // len(COLOURS) % len(DASHES)], "markerfacecolor": "none",
            "markersize": 7, "markeredgewidth": 1.3, "linewidth": 1.6}


def new_figure(title: str, origin: str, height: float) -> Any:
    """`origin` says whose data it is. It is in the figure, so that it goes wherever that does."""
    figure = Figure(figsize=(WIDTH, height), constrained_layout=True)
    origin = textwrap.fill(literal(origin, 3 * TITLE_LETTERS), TITLE_LETTERS)
    figure.suptitle(f"{title}\n{origin}", fontsize=11, linespacing=1.5)
    return figure


def count_along(axis: Any, ticks: int = 8) -> None:
    axis.set_major_locator(MaxNLocator(ticks, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axis.set_major_formatter(WITH_COMMAS)


def legend_beside(panel: Any, *entries: Any) -> None:
    panel.legend(*entries, loc="upper left", bbox_to_anchor=(1.01, 1), handlelength=3)
