"""Cells of text in aligned columns."""

from collections.abc import Sequence

from rich.cells import cell_len


def aligned(rows: Sequence[Sequence[str]], text_columns: int = 0, least_width: int = 0) -> list[list[str]]:
    """Each cell padded to its column's width: the first `text_columns` flush left, the rest flush right."""
    widths = [max(least_width, *map(cell_len, column)) for column in zip(*rows, strict=True)]

    def padded(cell: str, column: int) -> str:
        space = " " * (widths[column] - cell_len(cell))
        return cell + space if column < text_columns else space + cell

    return [[padded(cell, column) for column, cell in enumerate(row)] for row in rows]
