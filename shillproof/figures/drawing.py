"""A figure as named panels, which can be laid out together or drawn on a user's own axes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from auction.errors import check_name
from shillproof.figures.style import GREY, WIDTH, styled

Panel = Callable[[Axes], None]
ALL = "all"


@dataclass(frozen=True)
class Drawing:
    """`caption` stands under the panels. `panel_size` is in inches, for panels side by side."""

    panels: Mapping[str, Panel]
    caption: str = ""
    panel_size: tuple[float, float] = (0.8 * WIDTH, 3.4)

    def chosen(self, name: str) -> list[Panel]:
        """The panel of that name, or all of them."""
        check_name(name, (ALL, *self.panels), "figure")
        return list(self.panels.values()) if name == ALL else [self.panels[name]]

    @styled
    def figure(self, name: str = ALL) -> Figure:
        """In at most two columns."""
        chosen = self.chosen(name)
        rows, columns = (len(chosen) + 1) // 2, min(len(chosen), 2)
        width, height = self.panel_size
        figure = Figure(figsize=(max(width * columns, 0.85 * WIDTH), height * rows))
        grid = figure.add_gridspec(rows, columns)
        for axes, draw in [(figure.add_subplot(grid[at]), draw) for at, draw in enumerate(chosen)]:
            draw(axes)
        if self.caption:
            figure.supxlabel(self.caption, fontsize=8, color=GREY)
        return figure
