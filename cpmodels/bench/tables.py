"""A benchmark's figures as tables that read well in a terminal and in Markdown."""

from collections.abc import Callable, Sequence

from rich.cells import cell_len

from cpmodels.bench.summary import Figures, Runs, summarise
from cpmodels.report.columns import aligned
from cpmodels.report.text import number, printable

COLUMNS: dict[str, Callable[[Figures], str]] = {
    "runs": lambda row: str(row.runs),
    "no schedule": lambda row: str(row.no_schedule),
    "value": lambda row: number(row.value),
    "gap": lambda row: "-" if row.gap is None else f"{row.gap:.2%}",
    "best known": lambda row: "-" if row.gap is None else str(row.best_known_reached),
    "optimal": lambda row: str(row.optimal),
    "proved": lambda row: str(row.proved),
    "index": lambda row: f"{row.index:.3f}",
    "thesis": lambda row: f"{row.thesis_matched}/{row.thesis_runs}" if row.thesis_runs else "-",
    "seconds": lambda row: f"{row.seconds:.1f}",
}


def family_table(runs: Runs) -> str:
    return _figures_table("family", summarise(runs, lambda case: case.family), without="value")


def file_table(runs: Runs) -> str:
    return _figures_table("file", summarise(runs, lambda case: case.name), without="best known")


def table(rows: Sequence[Sequence[str]], text_columns: int) -> str:
    """The first row is the header. The first columns hold text, and the others figures."""
    cells = [[printable(cell).replace("|", r"\|") for cell in row] for row in rows]
    header, *body = aligned(cells, text_columns, least_width=3)
    rule = [
        "-" * (cell_len(cell) - 1) + ("-" if column < text_columns else ":")
        for column, cell in enumerate(header)
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *body))


def _figures_table(title: str, rows: Sequence[Figures], without: str) -> str:
    shown = {
        name: cell
        for name, cell in COLUMNS.items()
        if name != without and any(cell(row) != "-" for row in rows)
    }
    body = [[row.group, row.method, *(cell(row) for cell in shown.values())] for row in rows]
    return table([[title, "method", *shown], *body], text_columns=2)
