"""A Gantt chart as rows and bars. The terminal, the pictures and the page all draw this."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, get_args

from cpmodels.report.text import printable
from cpmodels.report.timeline import Timeline

Kind = Literal["closed", "stop", "maintenance", "setup", "wash", "work", "filling", "fermenting", "waiting"]
# What a bar's time counts as in a row's `Utilisation`.
Share = Literal["busy", "changeover", "unavailable"]


class Style(NamedTuple):
    """How a kind of bar looks. Without a colour it takes its group's. `height` is a share of the row."""

    name: str
    share: Share
    colour: str | None
    height: float
    opacity: float = 1
    hatched: bool = False


# In the order of drawing.
STYLES: dict[Kind, Style] = {
    "closed": Style("Not working", "unavailable", "#eceff3", 1),
    "stop": Style("Stop", "unavailable", "#cfd5de", 0.72, hatched=True),
    "maintenance": Style("Maintenance", "unavailable", "#6b7686", 0.72, hatched=True),
    "setup": Style("Setup", "changeover", "#6b7686", 0.24),
    "wash": Style("Wash", "changeover", "#6b7686", 0.24),
    "work": Style("Work", "busy", None, 0.72),
    "filling": Style("Filling", "busy", None, 0.72),
    "fermenting": Style("Fermenting", "busy", None, 0.72, opacity=0.42),
    "waiting": Style("Waiting", "busy", None, 0.2),
}
# Light enough for dark labels, and without red, which means late.
PALETTE = (
    "#6fa8dc", "#f4b063", "#79c596", "#b79be0", "#ecd263", "#63c7cc", "#eaa3c6", "#bfa98f",
    "#aecf6b", "#94a4ee", "#dfa184", "#a9d6f0", "#d4b8ea", "#a9dfc3", "#c9b458", "#8fb1b8",
)  # fmt: skip
LATE, INK, MUTED, GRID = "#d1242f", "#1c2430", "#657083", "#e1e5eb"
# Stands for the groups' colours in a legend.
ANY_COLOUR = "#9db2cc"
_ABBREVIATIONS = (12, 8, 5, 4)


def colour_at(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


class Row(NamedTuple):
    """`until` is when the row's part in the plan is over, if that is before the plan's end."""

    name: str
    section: str
    until: float | None = None


class Group(NamedTuple):
    """A job or a batch: bars that belong together. `facts` are shown beside any of them."""

    name: str
    label: str
    colour: str
    facts: Sequence[tuple[str, str]] = ()
    due: float | None = None
    late: bool = False


class Bar(NamedTuple):
    """A group's bars are listed along its route. A `late` one ends after its job was due."""

    row: int
    start: float
    end: float
    kind: Kind
    group: int | None = None
    note: str = ""
    late: bool = False


class BufferLevel(NamedTuple):
    """How full the feed buffer is: each step holds from its time on."""

    capacity: float
    steps: Sequence[tuple[float, float]]


class Utilisation(NamedTuple):
    """How a row spends its part of the plan."""

    busy: float
    changeover: float
    unavailable: float
    idle: float

    @property
    def load(self) -> float | None:
        """The busy share of the time in which the row is available."""
        available = self.busy + self.changeover + self.idle
        return self.busy / available if available > 0 else None


@dataclass(frozen=True)
class Chart:
    """The plan runs from `begin` to `end`. `key` names the colours, if there are few enough."""

    timeline: Timeline
    rows: Sequence[Row]
    groups: Sequence[Group]
    bars: Sequence[Bar]
    begin: float
    end: float
    key: Sequence[tuple[str, str]] = ()
    level: BufferLevel | None = None

    @cached_property
    def view(self) -> tuple[float, float]:
        """The span to show: the plan, and the due dates that follow it closely."""
        length = self.end - self.begin or 1
        near = [g.due for g in self.groups if g.due is not None and g.due <= self.end + length / 5]
        return self.begin, max([self.begin + length, *near]) + length / 100

    @cached_property
    def by_row(self) -> list[list[Bar]]:
        rows: list[list[Bar]] = [[] for _ in self.rows]
        for bar in sorted(self.bars, key=lambda bar: (bar.start, bar.end)):
            rows[bar.row].append(bar)
        return rows

    @cached_property
    def uses(self) -> list[Utilisation]:
        uses = []
        for row, bars in zip(self.rows, self.by_row, strict=True):
            end = self.end if row.until is None else row.until
            shares = [[bar for bar in bars if STYLES[bar.kind].share == share] for share in get_args(Share)]
            spent = [_covered(share, self.begin, end) for share in shares]
            uses.append(Utilisation._make([*spent, max(0, end - self.begin - sum(spent))]))
        return uses

    @cached_property
    def styles(self) -> list[Style]:
        """The styles that a legend has to explain."""
        kinds = {bar.kind for bar in self.bars} - {"work"}
        return [style for kind, style in STYLES.items() if kind in kinds]

    @cached_property
    def labels(self) -> list[tuple[str, ...]]:
        """For each group, its label and then those abbreviations that fit no other label."""
        full = [printable(group.label) for group in self.groups]
        uses = Counter(label[:length] for label in set(full) for length in _ABBREVIATIONS)
        return [
            (label, *(f"{label[:n]}." for n in _ABBREVIATIONS if n < len(label) - 1 and uses[label[:n]] == 1))
            for label in full
        ]

    def colour_of(self, bar: Bar) -> str:
        return STYLES[bar.kind].colour or self.groups[bar.group or 0].colour


def _covered(bars: Sequence[Bar], begin: float, end: float) -> float:
    """The time from `begin` to `end` that these bars cover. They come in order, and stops may overlap."""
    total, reached = 0.0, begin
    for bar in bars:
        finish = min(bar.end, end)
        total += max(0, finish - max(bar.start, reached))
        reached = max(reached, finish)
    return total


def extent(bars: Sequence[Bar]) -> tuple[float, float]:
    """When a plan begins and ends. It begins at 0 unless that would leave much of the chart empty."""
    first, last = min((bar.start for bar in bars), default=0), max((bar.end for bar in bars), default=0)
    return (0 if 0 <= first < last / 5 else first), last
