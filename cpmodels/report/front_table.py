"""A Pareto front in words and rows: for the terminal, a sheet or a page."""

from html import escape

from cpmodels.report.columns import aligned
from cpmodels.report.summary import title_of
from cpmodels.report.text import counted, number, printable
from cpmodels.results.front import Front
from cpmodels.shop.data import Shop

_HEADLINES = {
    "exact": "Exact front, proved by the epsilon-constraint method: {points}",
    "approximate": "Approximate front, not proved: {points}; better or further ones may exist",
    "infeasible": "No schedule exists; `cpmodels solve` says why",
    "unknown": "No schedule was found in time",
}
_STYLE = (
    "body { font: 15px system-ui, sans-serif; color: #1c2430; max-width: 760px; margin: 2em auto } "
    "svg { width: 100%; height: auto } table { border-collapse: collapse; margin: 1em auto } "
    "th, td { padding: 3px 14px; text-align: right; border-bottom: 1px solid #e1e5eb }"
)


def headline(front: Front) -> str:
    return _HEADLINES[front.status].format(points=counted(len(front.points), "point"))


def header(front: Front) -> list[str]:
    return ["point", *front.measures]


def rows(front: Front) -> list[list[float]]:
    return [[index, *values] for index, values in enumerate(front.values, start=1)]


def front_text(shop: Shop, front: Front) -> str:
    lines = [printable(title_of(shop)), f"{headline(front)} ({front.seconds:.1f} s)"]
    if front.points:
        grid = [header(front), *(list(map(number, row)) for row in rows(front))]
        lines += ["", *map("  ".join, aligned(grid))]
    return "\n".join(lines)


def front_page(shop: Shop, front: Front, svg: str) -> str:
    """One page that works offline, with the plot above the table."""
    head = "".join(f"<th>{name}</th>" for name in header(front))
    body = "".join(f"<tr>{''.join(f'<td>{number(cell)}</td>' for cell in row)}</tr>\n" for row in rows(front))
    return (
        f'<!doctype html>\n<html lang="en"><meta charset="utf-8">'
        f"<title>{escape(printable(title_of(shop)))}</title><style>{_STYLE}</style>\n"
        f"{svg[svg.index('<svg') :]}\n<table><tr>{head}</tr>\n{body}</table></html>\n"
    )
