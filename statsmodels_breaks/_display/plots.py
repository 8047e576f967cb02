"""The pieces that figures are made of. matplotlib is imported only when one is drawn."""

from collections.abc import Mapping, Sequence
from importlib import import_module
from itertools import pairwise
from typing import Any

import numpy as np

from .._core.arrays import Floats, Ints

_DATA, _FIT, _SHADE = "C0", "C1", "C2"


def plain(text: str) -> str:
    """Keep matplotlib from reading a name as mathematics."""
    return text.replace("$", r"\$")


def pyplot() -> Any:
    """Import pyplot, or say how to install it."""
    try:
        return import_module("matplotlib.pyplot")
    except ImportError as error:
        raise ImportError(
            "plot() needs matplotlib. Install it with `pip install matplotlib`, or install "
            "this package with its `plot` extra."
        ) from error


class Canvas:
    """Panels, one above another, that share the time axis ``times``."""

    def __init__(self, times: Floats, n_panels: int, fig: Any = None, height: float = 2.6) -> None:
        if fig is None:
            fig = pyplot().figure(figsize=(9, 1.2 + height * n_panels), layout="constrained")
        self.figure = fig
        self._inside: int | None = None
        self.panels = list(fig.subplots(n_panels, 1, sharex=True, squeeze=False)[:, 0])
        self._times = times

    def series(self, panel: int, values: Floats, label: str, start: int = 0) -> None:
        """Draw a series that begins at row ``start``."""
        times = self._times[start : start + len(values)]
        self.panels[panel].plot(times, values, color=_DATA, linewidth=1.1, label=plain(label))

    def by_regime(
        self, panel: int, values: Floats, dates: Sequence[int], label: str, start: int = 0
    ) -> None:
        """Draw a fitted series, with a gap at each break."""
        for first, stop in pairwise([start, *dates, start + len(values)]):
            self.panels[panel].plot(
                self._times[first:stop],
                values[first - start : stop - start],
                color=_FIT,
                label=plain(label) if first == start and label else None,
            )

    def dashed(self, panel: int, values: Floats, label: str, start: int = 0) -> None:
        """Draw a line that is for comparison."""
        times = self._times[start : start + len(values)]
        self.panels[panel].plot(times, values, "--", color="C3", linewidth=1, label=label or None)

    def band(self, panel: int, lower: Floats, upper: Floats, label: str, start: int = 0) -> None:
        """Shade between two series."""
        times = self._times[start : start + len(lower)]
        self.panels[panel].fill_between(
            times, lower, upper, color=_FIT, alpha=0.2, linewidth=0, label=label
        )

    def within(
        self, panel: int, rows: Ints, lines: Sequence[Floats], labels: tuple[str, str]
    ) -> None:
        """Draw the first of three ``lines`` at some rows, and shade between the other two."""
        times, (values, lower, upper) = self._times[rows], lines
        self.panels[panel].plot(times, values, color=_DATA, linewidth=1.1, label=labels[0])
        self.panels[panel].fill_between(
            times, lower, upper, color=_FIT, alpha=0.2, linewidth=0, label=labels[1]
        )

    def path(self, panel: int, dates: Ints, values: Floats, label: str) -> None:
        """Draw a criterion against candidate dates."""
        self.panels[panel].plot(
            self._times[dates - 1],
            values,
            label=plain(label),
            marker=None if len(dates) > 1 else "o",
        )

    def critical_values(self, panel: int, values: Mapping[str, float]) -> None:
        """Draw a line at each critical value."""
        for (name, value), style in zip(values.items(), ("-", "--", ":"), strict=True):
            self.panels[panel].axhline(
                value, color="C3", linestyle=style, linewidth=1, label=f"{name} critical value"
            )

    def zero(self, panel: int) -> None:
        """Draw the zero line."""
        self.panels[panel].axhline(0.0, color="0.6", linewidth=0.8)

    def breaks(self, dates: Sequence[int], label: str = "break", panels: int | None = None) -> None:
        """Mark the last observation of each old regime in the first ``panels``, or in all."""
        for position, panel in enumerate(self.panels[:panels]):
            for rank, date in enumerate(dates):
                name = label if position == rank == 0 else None
                panel.axvline(self._times[date - 1], color="0.25", linewidth=1, label=name)

    def shade(self, runs: Sequence[tuple[int, int]], label: str) -> None:
        """Shade runs of rows in every panel, half a period beyond their ends."""
        half = np.diff(self._times).min() / 2
        # A wide set would paint the panel, so it becomes a strip along the foot.
        wide = sum(last - first + 1 for first, last in runs) > len(self._times) / 4
        for position, panel in enumerate(self.panels):
            for rank, (first, last) in enumerate(runs):
                panel.axvspan(
                    self._times[first] - half,
                    self._times[last] + half,
                    color=_SHADE,
                    ymax=0.04 if wide else 1,
                    alpha=0.6 if wide else 0.18,
                    linewidth=0,
                    label=label if position == rank == 0 else None,
                )

    def heat_map(
        self, position: int, pairs: Ints, values: Floats, critical: Mapping[str, float], name: str
    ) -> None:
        """Colour each pair of dates by its statistic, and outline the critical values."""
        from matplotlib.patheffects import withStroke

        axes = [np.unique(column) for column in pairs.T]
        grid = np.full((len(axes[1]), len(axes[0])), np.nan)
        grid[pairs[:, 1] - axes[1][0], pairs[:, 0] - axes[0][0]] = values
        panel, (across, up) = self.panels[position], (self._times[dates - 1] for dates in axes)
        mesh = panel.pcolormesh(across, up, grid, shading="nearest", rasterized=True)
        self.figure.colorbar(mesh, ax=panel, label=name)
        outline = [withStroke(linewidth=4, foreground="black")]
        if values.min() < critical["5%"] < values.max() and min(grid.shape) > 1:
            lines = panel.contour(
                across, up, grid, [critical["5%"]], colors="white", linestyles="-"
            )
            lines.set_path_effects(outline)
            panel.plot([], [], color="white", path_effects=outline, label="5% critical value")
        else:
            side = "above" if values.min() >= critical["5%"] else "below"
            panel.plot([], [], " ", label=f"all {side} the 5% value, {critical['5%']:.2f}")
        best = self._times[pairs[values.argmin()] - 1]
        panel.plot(best[:1], best[1:], "*", color="red", mec="white", ms=13, label="minimum")
        panel.set(xlabel="first break", ylabel="second break")
        self._inside = position

    def finish(self, titles: Sequence[str]) -> Any:
        """Title the panels, add the legends that are needed, and return the figure."""
        if self._times.dtype.kind == "M":
            from matplotlib.dates import ConciseDateFormatter

            # Full dates overlap in a sample of a few months.
            axis = self.panels[-1].xaxis
            axis.set_major_formatter(ConciseDateFormatter(axis.get_major_locator()))
        for position, (panel, title) in enumerate(zip(self.panels, titles, strict=True)):
            place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.0, 1.0)}
            if self._inside is not None:
                # Beside a heat map stands its colour bar.
                place = {"loc": "lower right" if position == self._inside else "best"}
            panel.set_title(plain(title), fontsize="medium")
            if len(panel.get_legend_handles_labels()[0]) > 1:
                panel.legend(fontsize="small", frameon=False, **place)
        return self.figure
