"""Draws the mean gap against time, for SCIP and for `auto`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import fmean

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from .figures import gap_at
from .runner import Runs

POINTS = 120


def draw(panels: Mapping[str, Sequence[tuple[Runs, Runs]]], file: Path) -> None:
    """Replaces the file in one step."""
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    for axes, (title, pairs) in zip(
        figure.subplots(1, len(panels), sharey=True), panels.items(), strict=True
    ):
        times = [pairs[0][0].limit * point / POINTS for point in range(POINTS + 1)]
        for side, (label, colour) in enumerate((("SCIP", "#777777"), ("auto", "#0b62c4"))):
            means = [fmean(gap_at(pair[side].results[0], time) for pair in pairs) for time in times]
            axes.plot(times, means, label=label, color=colour)
        axes.set(title=f"{title} ({len(pairs)})", xlabel="Seconds", ylabel="Mean gap (%)", yscale="log")
        axes.set_xlim(0, times[-1])
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axes.grid(which="both", alpha=0.25)
        axes.label_outer()
        axes.legend()
    draft = file.with_suffix(".draft")
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "gaps"}):
        figure.savefig(draft, format="svg", metadata={"Date": None, "Creator": None})
    draft.replace(file)
