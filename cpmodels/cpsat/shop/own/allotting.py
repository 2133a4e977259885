"""A guess at who does each task, where the user has one no-overlap for each of several workers or tools."""

from collections import defaultdict
from collections.abc import Sequence

from cpmodels.cpsat.shop.own.template import Member, Sharing, Template, variable_of


def allotted(template: Template, values: Sequence[int | None]) -> dict[int, int]:
    """Values for the literals that choose among workers, given the tasks' `values`.

    By start, each task gets the first that is free. That never fails where alike workers are enough, while
    CP-SAT is slow to colour a thousand intervals.
    """
    options: dict[tuple[int, int, int], list[Member]] = defaultdict(list)
    for sharing, members in template.members_of.items():
        for member in members if sharing.capacity is None else ():
            start, end = member.interval.start.value(values), member.interval.end.value(values)
            is_choice = [variable_of(each) in template.helpers for each in member.conditions] == [True]
            if is_choice and start is not None and end is not None:
                for task in template.tasks_in(member.variables):
                    options[start, end, task].append(member)
    free_from: dict[Sharing, int] = {}
    guess = {}
    for (start, end, _), members in sorted(options.items(), key=lambda item: item[0]):
        chosen = next((each for each in members if free_from.get(each.sharing, start) <= start), None)
        if chosen and len({member.conditions[0] for member in members}) > 1:
            free_from[chosen.sharing] = end
            for member in members:
                literal = member.conditions[0]
                guess[variable_of(literal)] = int((member is chosen) == (literal >= 0))
    return guess
