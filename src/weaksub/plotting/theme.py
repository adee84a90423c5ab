"""The fonts, sizes and colours that all figures share."""

from typing import Any

from matplotlib.font_manager import get_font_names

# Matplotlib's own font has no Chinese, Japanese or Korean. Such labels fall back on these fonts.
FALLBACK_FONTS = ("Noto Sans CJK JP", "Arial Unicode MS", "Microsoft YaHei")
# Matplotlib warns of each font that it is told to use and cannot find.
INSTALLED_FALLBACK_FONTS = [font for font in FALLBACK_FONTS if font in get_font_names()]

# The red of the text that says that a figure shows stand-in data, and not the real input.
WARNING_COLOR = "#B00020"

# The Matplotlib settings that are in force while a figure is drawn and saved.
RC_PARAMS: dict[str, Any] = {
    "font.family": ["DejaVu Sans", *INSTALLED_FALLBACK_FONTS],
    "font.size": 9,
    "axes.titlesize": "medium",
    "figure.titlesize": "medium",
    "xtick.labelsize": "small",
    "ytick.labelsize": "small",
    "legend.fontsize": "small",
    "legend.frameon": False,
    "legend.handlelength": 2.6,
    "legend.labelspacing": 0.25,
    "legend.columnspacing": 1.2,
    "legend.handletextpad": 0.5,
    "legend.borderpad": 0.1,
    "legend.borderaxespad": 0.2,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 7),
    "grid.color": "0.92",
    "lines.linewidth": 1.3,
    "lines.markersize": 4.5,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 200,
    "pdf.fonttype": 42,  # Embed TrueType fonts, because publishers refuse Type 3.
    "text.parse_math": False,  # A column named $x_1$ is not a formula.
}
