"""The geometry of a front: dominance, the zones where a new point could lie, and crowding."""

import math
from collections.abc import Iterable, Sequence
from operator import le, lt
from typing import TypeAlias

# A schedule's value in each measure, in the instance's integer steps.
Point: TypeAlias = tuple[int, ...]
# The points that are strictly below these limits in every measure. A limit may be infinite.
Zone: TypeAlias = tuple[float, ...]


def covers(one: Sequence[float], other: Sequence[float]) -> bool:
    """Whether `one` is nowhere above `other`."""
    return all(map(le, one, other))


def without(zones: Iterable[Zone], point: Point) -> list[Zone]:
    """What is left of the zones once all that `point` covers is taken out."""
    kept: list[Zone] = []
    parts: dict[Zone, None] = {}
    for zone in zones:
        if all(map(lt, point, zone)):
            # No measure is negative, so nothing lies below 0.
            parts |= {(*zone[:k], value, *zone[k + 1 :]): None for k, value in enumerate(point) if value}
        else:
            kept.append(zone)
    others = [*kept, *parts]
    return kept + [part for part in parts if not any(z is not part and covers(part, z) for z in others)]


def spans(points: Iterable[Point]) -> list[int]:
    """How far the points spread in each measure, and at least 1."""
    return [max(1, max(values) - min(values)) for values in zip(*points, strict=True)]


def thinned(points: Iterable[Point], count: int) -> list[Point]:
    """About `count` points, well spread: the best in each measure, then always the one farthest from them."""
    points = list(points)
    if len(points) <= count:
        return points
    scales = spans(points)
    places = {point: [value / span for value, span in zip(point, scales, strict=True)] for point in points}
    chosen = list({min(points, key=lambda point: (point[k], point)): None for k in range(len(scales))})
    apart = {point: min(math.dist(places[point], places[other]) for other in chosen) for point in points}
    while len(chosen) < count:
        chosen.append(max(apart, key=apart.__getitem__))
        apart = {p: min(gap, math.dist(places[p], places[chosen[-1]])) for p, gap in apart.items()}
    return chosen
