"""The limits of a funnel plot (Spiegelhalter 2005), and its still figure."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arealstats.core.stand_ins import Axes
from arealstats.core.types import Floats, Ints
from arealstats.plot import canvas
from arealstats.plot.themes import Theme

# Each band's tail on one side, its name and its shade, the wider first.
BANDS = ((0.001, "99.8% limits", "#ECECEC"), (0.025, "95% limits", "#D5D5D5"))


@dataclass(frozen=True, eq=False)
class Funnel:
    """Cases, and the sizes to set them against: populations or expected counts, all above 0."""

    cases: Floats
    sizes: Floats
    per: float
    xlabel: str
    ylabel: str

    @property
    def rates(self) -> Floats:
        """Each area's height in the figure."""
        return self.per * self.cases / self.sizes

    @property
    def overall(self) -> float:
        """The rate of the whole map."""
        return float(self.per * self.cases.sum() / self.sizes.sum())

    @property
    def expected(self) -> Floats:
        """Each area's cases at the overall rate."""
        return self.sizes * (self.cases.sum() / self.sizes.sum())

    @property
    def grid(self) -> Floats:
        """The sizes at which to draw the limits."""
        return np.geomspace(self.sizes.min() / 1.2, self.sizes.max() * 1.2, 300)

    @property
    def top(self) -> float:
        """The height of the figure."""
        return float(1.35 * self.rates.max() or 1)

    def limit(self, level: float, sizes: Floats) -> Floats:
        """Return a Poisson quantile of the rate, interpolated between whole counts."""
        from scipy.stats import poisson

        law = poisson(max(self.overall / self.per, 1e-300) * sizes)
        count = law.ppf(level)
        smooth = count + 0.5 - (law.cdf(count) - level) / law.pmf(count)
        return self.per * np.maximum(smooth, 0) / sizes

    @cached_property
    def sides(self) -> Ints:
        """1 above the outer limits, -1 below them, and otherwise 0."""
        tail = BANDS[0][0]
        above = self.rates > self.limit(1 - tail, self.sizes)
        return above.astype(int) - (self.rates < self.limit(tail, self.sizes))

    @property
    def theme(self) -> Theme:
        """The colours of the areas."""
        palette = {"below": canvas.BLUE, "within": canvas.DOT, "above": canvas.VERMILION}
        return Theme.of_codes(self.sides + 1, palette)

    def draw(self, ax: Axes | None) -> Axes:
        """Draw the still figure."""
        ax, grid = canvas.chart(ax, self.xlabel, self.ylabel), self.grid
        for tail, name, shade in BANDS:
            low, high = self.limit(tail, grid), self.limit(1 - tail, grid)
            ax.fill_between(grid, low, high, color=shade, linewidth=0, label=name)
        ax.axhline(self.overall, color=canvas.INK, linewidth=0.8, label="overall")
        size, theme = canvas.dot_size(len(self.sizes)), self.theme
        for side in ("within", "below", "above"):
            chosen, is_outlier = theme.labels == side, side != "within"
            if chosen.any():
                ax.scatter(
                    self.sizes[chosen],
                    self.rates[chosen],
                    1.5 * max(size, 6) if is_outlier else size,
                    theme.palette[side],
                    marker="D" if is_outlier else "o",
                    linewidths=0,
                    label=f"{side} both" if is_outlier else None,
                )
        ax.set(xscale="log", xlim=grid[[0, -1]], ylim=(0, self.top))
        ax.legend(frameon=False, fontsize=9, ncols=2, loc="upper right")
        return ax
