"""The tasks that have to share a machine."""

from collections.abc import Iterable


def groups_of(pairs: Iterable[tuple[int, int]]) -> list[list[int]]:
    """The tasks that these pairs join, directly or by way of others, each group in order."""
    group_of: dict[int, list[int]] = {}
    for pair in pairs:
        smaller, larger = sorted((group_of.setdefault(task, [task]) for task in pair), key=len)
        if smaller is not larger:
            larger += smaller
            group_of |= dict.fromkeys(smaller, larger)
    return [sorted(group) for task, group in group_of.items() if task == group[0]]
