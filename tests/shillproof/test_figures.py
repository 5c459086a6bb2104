"""What every figure shares."""

from matplotlib.figure import Figure

from shillproof.figures.style import render, styled


def test_a_figure_keeps_one_layout_in_every_format():
    @styled
    def draw():
        figure = Figure()
        figure.subplots().set(xlabel="bid", ylabel="utility")
        return figure

    figure = draw()
    settled = figure.axes[0].get_position().bounds
    assert settled != Figure().subplots().get_position().bounds
    for kind in ("svg", "pdf", "png"):
        render(figure, kind)
        assert figure.axes[0].get_position().bounds == settled
