from crackfront.common.drawing.plotstyle import new_figure
from crackfront.reports.printer import FigurePrinter


def test_figures_that_other_processes_draw_are_the_same_and_in_order():
    printed = []
    for workers in (1, 2):
        printer, blocks = FigurePrinter(workers), [{"height": 30} for _ in range(16)]
        for number, block in enumerate(blocks):
            figure, _ = new_figure()
            figure.text(0.5, 0.5, f"figure {number};")
            printer.add(figure, block)
        printer.finish()
        printed.append((printer.text, [block["png"] for block in blocks]))
    assert printed[0] == printed[1] and "figure 15;" in printed[1][0]
