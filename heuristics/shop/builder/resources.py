"""Resources that tasks share: what is free of each over time, as a step function."""

from heuristics.arrays import NEVER, first_at_least
from heuristics.compiling import inline, routine
from heuristics.shop.builder.bookings import Profiles
from heuristics.shop.data import Resources


@inline
def has_needs(resources: Resources, mode: int) -> bool:
    return len(resources.need_amount) > 0 and resources.first_need[mode] < resources.first_need[mode + 1]


@routine
def clear(resources: Resources, profiles: Profiles) -> None:
    for resource in range(len(profiles.first)):
        step = profiles.first[resource]
        for given in range(resources.first_step[resource], resources.first_step[resource + 1]):
            profiles.time[step], profiles.level[step] = (
                resources.step_time[given],
                resources.step_level[given],
            )
            step += 1
        profiles.stop[resource] = step


@routine
def earliest_fit(resources: Resources, profiles: Profiles, mode: int, start: int, duration: int) -> int:
    """The first start at which all of the mode's needs are free for its duration, or NEVER."""
    first, stop = resources.first_need[mode], resources.first_need[mode + 1]
    need, satisfied = first, 0
    while duration > 0 and satisfied < stop - first and start < NEVER:
        fit = _fit_one(profiles, resources.need_resource[need], resources.need_amount[need], start, duration)
        satisfied = satisfied + 1 if fit == start else 1
        start, need = fit, need + 1 if need + 1 < stop else first
    return start


@routine
def book(resources: Resources, profiles: Profiles, mode: int, start: int, end: int) -> None:
    for need in range(resources.first_need[mode], resources.first_need[mode + 1]):
        resource = resources.need_resource[need]
        first = _split(profiles, resource, start)
        for step in range(first, _split(profiles, resource, end)):
            profiles.level[step] -= resources.need_amount[need]


@routine
def release(resources: Resources, profiles: Profiles, mode: int, start: int, end: int) -> None:
    for need in range(resources.first_need[mode], resources.first_need[mode + 1]):
        resource = resources.need_resource[need]
        first = _split(profiles, resource, start)
        stop = _split(profiles, resource, end)
        for step in range(first, stop):
            profiles.level[step] += resources.need_amount[need]
        _join(profiles, resource, stop)
        if first < stop:
            _join(profiles, resource, first)


@routine
def _join(profiles: Profiles, resource: int, step: int) -> None:
    """Drop a step that changes nothing."""
    if step > profiles.first[resource] and profiles.level[step] == profiles.level[step - 1]:
        profiles.stop[resource] -= 1
        for later in range(step, profiles.stop[resource]):
            profiles.time[later], profiles.level[later] = profiles.time[later + 1], profiles.level[later + 1]


@inline
def _fit_one(profiles: Profiles, resource: int, amount: int, start: int, duration: int) -> int:
    stop = profiles.stop[resource]
    step = first_at_least(profiles.time, profiles.first[resource], stop, start + 1) - 1
    while step < stop and profiles.time[step] < start + duration:
        if profiles.level[step] < amount:
            start = profiles.time[step + 1] if step + 1 < stop else NEVER
        step += 1
    return start


@routine
def _split(profiles: Profiles, resource: int, time: int) -> int:
    """The step that begins at this time, which is made if there is none."""
    stop = profiles.stop[resource]
    step = first_at_least(profiles.time, profiles.first[resource], stop, time)
    if step == stop or profiles.time[step] > time:
        for later in range(stop, step - 1, -1):
            profiles.time[later], profiles.level[later] = profiles.time[later - 1], profiles.level[later - 1]
        profiles.time[step] = time
        profiles.stop[resource] += 1
    return step
