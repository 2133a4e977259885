"""From tables of numbers to the parts of a shop, with errors that name the argument."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import TypeAdapter, ValidationError

from cpmodels.base.errors import InputError
from cpmodels.base.fields import Time
from cpmodels.shop.data import Shop

Numbers: TypeAlias = NDArray[np.float64]
# Lists, nested to any depth and perhaps with None in them, or an array.
Table: TypeAlias = ArrayLike | Sequence[Any]
Fields: TypeAlias = dict[str, Any]

_TIME: TypeAdapter[float] = TypeAdapter(Time)


def table(name: str, values: Table, *, gaps: bool = False, **axes: int | None) -> Numbers:
    """`values` as an array with these axes, where None is any length.

    One number stands for a whole table of known size. With `gaps`, None and NaN come back as NaN.
    """
    wanted = " by ".join(axis if size is None else f"{size} {axis}" for axis, size in axes.items())
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name}: must be numbers in rows of equal length ({wanted})") from None
    known = [size for size in axes.values() if size is not None]
    if array.ndim == 0 and len(known) == len(axes):
        array = np.broadcast_to(array, known)
    if array.ndim != len(axes) or any(
        size not in (None, length) for size, length in zip(axes.values(), array.shape, strict=True)
    ):
        given = " by ".join(map(str, array.shape)) or "one number"
        raise InputError(f"{name}: must be {wanted}, not {given}")
    _check_entries(name, array, gaps)
    return array


def job_name(job: int) -> str:
    return f"J{job + 1}"


def machine_name(machine: int) -> str:
    return f"M{machine + 1}"


def job_fields(jobs: int, **columns: tuple[str, Table | None]) -> list[Fields]:
    """Each job's name, and each field that has a `(argument name, values)` which is not None."""
    return _rows([job_name(job) for job in range(jobs)], "jobs", columns)


def machine_fields(machines: int, **columns: tuple[str, Table | None]) -> list[Fields]:
    return _rows([machine_name(machine) for machine in range(machines)], "machines", columns)


def setup_fields(initial: Numbers, between: Numbers) -> Fields | None:
    """A machine's setups by job name. Zeros are left out."""
    names = [job_name(job) for job in range(len(initial))]

    def row(times: Numbers) -> dict[str, float]:
        return {name: _plain(time) for name, time in zip(names, times.tolist(), strict=True) if time}

    rows = {name: row(times) for name, times in zip(names, between, strict=True) if times.any()}
    return {"initial": row(initial), "between": rows} if rows or initial.any() else None


def series_operations(times: Numbers, keep_zeros: bool) -> list[list[Fields]]:
    """Each job's route along machines in series."""
    routes = [
        [{"durations": {machine_name(m): time}} for m, time in enumerate(row) if time or keep_zeros]
        for row in times.tolist()
    ]
    if [] in routes:
        raise InputError(f"processing[{routes.index([])}]: this job visits no machine")
    return routes


def flexible_operations(processing: Table) -> tuple[list[list[Fields]], int]:
    """Each job's operations, and the number of machines. Jobs may differ in length."""
    if not isinstance(processing, Sequence | np.ndarray) or getattr(processing, "ndim", 1) == 0:
        raise InputError("processing: must be jobs by operations by machines")
    routes, machines = [], None
    for job, rows in enumerate(processing):
        times = table(f"processing[{job}]", rows, gaps=True, operations=None, machines=machines)
        machines = times.shape[1]
        options = [
            {machine_name(m): time for m, time in enumerate(row.tolist()) if not np.isnan(time)}
            for row in times
        ]
        if {} in options:
            raise InputError(f"processing[{job}][{options.index({})}]: no machine can do this operation")
        routes.append([{"durations": durations} for durations in options])
    return routes, machines or 0


def assemble(jobs: list[Fields], routes: list[list[Fields]], machines: list[Fields], **fields: Any) -> Shop:
    """The shop, or an InputError with every fault."""
    routed = [job | {"operations": route} for job, route in zip(jobs, routes, strict=True)]
    try:
        return Shop.model_validate({"jobs": routed, "machines": machines, **fields})
    except ValidationError as error:
        faults = ((".".join(map(str, each["loc"])), _reason(each["msg"])) for each in error.errors())
        raise InputError(*(f"{path}: {why}" if path else why for path, why in faults)) from None


def _rows(names: list[str], axis: str, columns: Mapping[str, tuple[str, Table | None]]) -> list[Fields]:
    rows: list[Fields] = [{"name": name} for name in names]
    for field, (argument, values) in columns.items():
        if values is not None:
            column = table(argument, values, gaps=field == "due", **{axis: len(names)})
            for row, value in zip(rows, column.tolist(), strict=True):
                row[field] = None if np.isnan(value) else value
    return rows


def _check_entries(name: str, array: Numbers, gaps: bool) -> None:
    for value in np.unique(array[~np.isnan(array)] if gaps else array).tolist():
        try:
            _TIME.validate_python(value)
        except ValidationError as error:
            place = np.argwhere(np.isnan(array) if np.isnan(value) else array == value)[0]
            reason = "is missing; give a number" if np.isnan(value) else _reason(error.errors()[0]["msg"])
            raise InputError(f"{name}{''.join(f'[{index}]' for index in place)}: {reason}") from None


def _reason(message: str) -> str:
    return message.removeprefix("Value error, ")


def _plain(time: float) -> float:
    """Rows of ints are validated in bulk."""
    return int(time) if time.is_integer() else time
