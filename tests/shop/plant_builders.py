"""Short ways to write a small plant and a schedule for it."""

from cpmodels import Schedule, Shop, check

EVERY_DAY = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
# Time 0 is a Monday's midnight.
IN_HOURS = {"start": "2027-03-01T00:00", "time_unit": "hour"}


def on(machine, duration, **fields):
    return {"durations": {machine: duration}, **fields}


def off_machine(duration, **fields):
    """An operation without a machine."""
    return {"modes": [{"duration": duration}], **fields}


def job(name, *operations, **fields):
    return {"name": name, "operations": operations, **fields}


def link(first, second, **fields):
    """Its ends are written as "A0" for operation 0 of job A."""
    return {"first": [first[0], int(first[1])], "second": [second[0], int(second[1])], **fields}


def span(start, end, **fields):
    return {"start": start, "end": end, **fields}


def shift(start, end, days=EVERY_DAY, **fields):
    return {"days": days, "start": f"{start:02}:00", "end": f"{end:02}:00", **fields}


def plant(*jobs, saw=(), **fields):
    """A shop of a saw, with the fields in `saw`, and a drill."""
    return {"machines": [{"name": "saw", **dict(saw)}, {"name": "drill"}], "jobs": jobs, **fields}


def verdict(shop, maintenance=(), **times):
    """`A0=(2, 5)` runs operation 0 of job A from 2 to 5, in its first way. `A0=(1, 2, 5)` adds a setup.

    A dict at the end of the times gives further fields of the entry.
    """
    shop = Shop(**shop)
    jobs, entries = {each.name: each for each in shop.jobs}, []
    for (name, index), given in times.items():
        *moments, fields = given if isinstance(given[-1], dict) else (*given, {})
        machine = jobs[name].operations[int(index)].ways[0].machine
        entry = {"job": name, "operation": int(index), "machine": machine, "setup_start": moments[0]}
        entries.append(entry | span(*moments[-2:]) | fields)
    stops = [{"machine": "saw", **stop} for stop in maintenance]
    return check(shop, Schedule(operations=entries, maintenance=stops))


def broken(shop, **times):
    """The names of the rules that the schedule breaks."""
    return {violation.rule for violation in verdict(shop, **times).violations}
