"""Keeps what is derived from an instance for as long as the instance lives."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar, cast

from cpmodels.core.shop.instance import Instance

T = TypeVar("T")


def once_per_instance(derive: Callable[[Instance], T]) -> Callable[[Instance], T]:
    """Like a cached property of `Instance`, for a function that belongs in another module."""
    key = f"{derive.__module__}.{derive.__name__}"

    @wraps(derive)
    def cached(instance: Instance) -> T:
        if key not in vars(instance):
            vars(instance)[key] = derive(instance)
        return cast(T, vars(instance)[key])

    return cached
