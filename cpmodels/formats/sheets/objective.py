"""A shop's objective sheet, and the jobs' weights in it."""

from collections.abc import Sequence

from cpmodels.formats.documents import Document
from cpmodels.formats.faults import Location
from cpmodels.formats.sheets import layouts
from cpmodels.formats.sheets.book import REPORTED, Book, Row
from cpmodels.formats.sheets.grid import Measured, Table
from cpmodels.formats.sheets.parts import enter
from cpmodels.formats.sheets.units import REMARK
from cpmodels.shop.measure_names import WEIGHTED_MEASURES


def read_objective(book: Book, rows: Sequence[Row], document: Document) -> None:
    """The rows of the lowest rank are the objective. Each further rank breaks the ties of those before."""
    ranks: dict[float, list[Row]] = {}
    for row in rows:
        if REPORTED not in (row.values["measure"], row.values.get("rank")):
            ranks.setdefault(row.values.get("rank", 1), []).append(row)
    if not ranks:
        return
    first, *further = (ranks[rank] for rank in sorted(ranks))
    objective = document.setdefault("objective", {})
    for field in ("weights", "then") if further else ("weights",):
        if field in objective:
            book.fault(book.place(("objective", field)), "the objective sheet sets this too; keep one")
    objective["weights"] = _sum(book, ("objective", "weights"), first)
    if further:
        book.origins["objective", "then"] = further[0][0], "weight"
        objective["then"] = [_sum(book, ("objective", "then", at), rank) for at, rank in enumerate(further)]


def _sum(book: Book, location: Location, rows: Sequence[Row]) -> Document:
    weights: Document = {}
    book.origins[location] = rows[0], "weight"
    for row in rows:
        enter(book, weights, (*location, row.values["measure"]), row, "weight")
    return weights


def question_job_weights(book: Book, rows: Sequence[Row], document: Document) -> None:
    """To a planner, `weight` may as well be a mass, or what it costs to be late."""
    row = next((row for row in rows if row.values.get("weight", 1) != 1), None)
    if row is None:
        return
    place, objective = row.header.place(row.header.number, "weight"), document.get("objective", {})
    sums = [objective.get("weights"), *(then if isinstance(then := objective.get("then"), list) else ())]
    measures = {measure for weights in sums if isinstance(weights, dict) for measure in weights}
    if REMARK.search(row.title("weight")[:200]) or isinstance(row.cell("weight"), Measured):
        cause = "may be a mass; head it 'weight' alone if it says how much the job counts, or begin it with #"
        book.fault(place, cause)
    elif measures & {"tardiness", "earliness_tardiness"} and "tardiness_weight" not in row.positions:
        cause = "does not count in tardiness; for that, name the column tardiness_weight"
        if measures.isdisjoint(WEIGHTED_MEASURES):
            book.fault(place, cause)
        else:
            book.notice(f"{place}: {cause}")


def objective_table(objective: Document) -> Table:
    sums = [objective.get("weights", {"makespan": 1}), *objective.get("then", ())]
    rows = [[*entry, rank] for rank, weights in enumerate(sums, 1) for entry in weights.items()]
    return Table(layouts.OBJECTIVE.name, layouts.OBJECTIVE.header, rows)
