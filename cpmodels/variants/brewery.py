"""The brewery of Sáenz-Alanís (2015), chapter 4. Its plant's data are unpublished."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from random import Random

from cpmodels.base.errors import InputError
from cpmodels.base.fields import Setups
from cpmodels.brewery.consistency import MAX_BREWS, MAX_PARTS
from cpmodels.brewery.data import Brewery, Brewhouse, GeneralStop, ShortWash, Tank, Wort

# The thesis's policy, in hours: a stop of 18 hours, at least 7 and at most 10 days after the last.
WEEKLY_STOP = GeneralStop(duration=18, min_gap=168, max_gap=240)
TANK_SIZES = (6, 8, 8, 10, 12)


def build(
    demand: Sequence[float],
    yeasts: Sequence[str],
    fermentation: Sequence[float],
    cycles: Sequence[float],
    capacities: Sequence[int],
    *,
    washes: Sequence[Sequence[float]] | None = None,
    yeast_limits: Mapping[str, int] | None = None,
    transfer: float = 0,
    stop: GeneralStop | None = WEEKLY_STOP,
) -> Brewery:
    """Worts W1, W2 ... from the first three lists, brewhouses H1 ... and tanks T1 ... from the next two.

    `washes[v][w]` is the wash from wort v to wort w on any brewhouse.
    """
    if not len(demand) == len(yeasts) == len(fermentation):
        raise InputError("demand, yeasts and fermentation must each have one entry for each wort")
    names = [f"W{w + 1}" for w in range(len(demand))]
    table = None
    if washes is not None:
        if {len(washes), *map(len, washes)} != {len(names)}:
            raise InputError(f"washes must have {len(names)} rows of {len(names)} times")
        table = Setups(
            between={v: dict(zip(names, row, strict=True)) for v, row in zip(names, washes, strict=True)}
        )
    return Brewery(
        name="brewery",
        worts=tuple(
            Wort(name=name, demand=demand[w], yeast=yeasts[w], fermentation=fermentation[w])
            for w, name in enumerate(names)
        ),
        brewhouses=tuple(
            Brewhouse(name=f"H{h}", cycle=time, washes=table) for h, time in enumerate(cycles, 1)
        ),
        tanks=tuple(Tank(name=f"T{t}", capacity=capacity) for t, capacity in enumerate(capacities, 1)),
        yeast_limits=dict(yeast_limits or {}),
        transfer=transfer,
        stop=stop,
    )


def generate(
    brews: int = 308, tanks: int = 25, worts: int = 8, brewhouses: int = 2, yeasts: int = 2, *, seed: int = 0
) -> Brewery:
    """An invented plant with a demand of `brews`, in hours. The defaults are about a month's work.

    As in the thesis, brewhouses are of two kinds: a fast one with two trains, and a slow one that needs
    short washes and cannot make every wort.
    """
    sizes = {"brews": brews, "tanks": tanks, "worts": worts, "brewhouses": brewhouses, "yeasts": yeasts}
    for name, size in sizes.items():
        most = MAX_PARTS.get(name, MAX_BREWS)
        if not 1 <= size <= most:
            raise InputError(f"{name}: must be from 1 to {most:,}, not {size}")
    random = Random(seed)
    names = [f"W{w + 1}" for w in range(worts)]
    houses = tuple(_brewhouse(h, names, random) for h in range(brewhouses))
    fast = tuple(house.name for house in houses[::2])
    demand = _split(brews, worts, random)
    kinds = min(yeasts, worts)
    return Brewery(
        name=f"brewery-{brews}x{tanks}-{seed}",
        worts=tuple(
            Wort(
                name=name,
                demand=demand[w],
                yeast=f"Y{w % kinds + 1}",
                fermentation=random.randint(168, 240),
                brewhouses=fast if w % 3 == 2 else None,
            )
            for w, name in enumerate(names)
        ),
        brewhouses=houses,
        tanks=tuple(
            Tank(
                name=f"T{t + 1}",
                capacity=TANK_SIZES[t % len(TANK_SIZES)],
                available_from=random.choice((0, random.randint(0, 168))),
            )
            for t in range(tanks)
        ),
        # A lone yeast with a limit could make only that many batches.
        yeast_limits={f"Y{y + 1}": 2 for y in range(kinds) if kinds > 1},
        transfer=3,
        stop=WEEKLY_STOP,
        time_unit="hour",
    )


def _brewhouse(index: int, worts: Sequence[str], random: Random) -> Brewhouse:
    slow = index % 2 == 1
    return Brewhouse(
        name=f"H{index + 1}",
        cycle=3 if slow else 2,
        slow_cycle=4 if slow else 3,
        washes=Setups(
            initial={w: random.randint(1, 4) for w in worts},
            between={v: {w: random.randint(1, 4) for w in worts if w != v} for v in worts},
        ),
        short_wash=ShortWash(every=4, duration=1) if slow else None,
    )


def _split(total: int, parts: int, random: Random) -> list[int]:
    """Whole numbers that add up to `total`, of which the largest is up to three times the smallest."""
    edges = list(accumulate((random.uniform(1, 3) for _ in range(parts)), initial=0))
    return [after - before for before, after in pairwise(round(total * edge / edges[-1]) for edge in edges)]
