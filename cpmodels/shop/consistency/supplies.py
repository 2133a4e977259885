"""Faults in what a shop asks of its resources and materials."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import TYPE_CHECKING

from cpmodels.base.fields import repeated_names, thousandths

if TYPE_CHECKING:
    from cpmodels.shop.data import Operation, Shop


def faults_of_supplies(shop: Shop) -> Iterator[str]:
    yield from repeated_names("resources", (resource.name for resource in shop.resources))
    yield from repeated_names("materials", (material.name for material in shop.materials))
    peaks = {resource.name: resource.peak for resource in shop.resources}
    materials = {material.name for material in shop.materials}
    for m, machine in enumerate(shop.machines):
        path = f"machines[{m}].setup_needs"
        yield from _unknown(machine.setup_needs, peaks, "resource", path)
        yield from _excessive(machine.setup_needs, peaks, path)
    for j, job in enumerate(shop.jobs):
        for o, operation in enumerate(job.operations):
            if operation.needs or operation.consumes or operation.produces or operation.modes:
                yield from _faults_of(operation, peaks, materials, f"jobs[{j}].operations[{o}]")


def _faults_of(
    operation: Operation, peaks: Mapping[str, float], materials: Collection[str], path: str
) -> Iterator[str]:
    yield from _unknown(operation.needs, peaks, "resource", f"{path}.needs")
    yield from _unknown(operation.consumes, materials, "material", f"{path}.consumes")
    yield from _unknown(operation.produces, materials, "material", f"{path}.produces")
    for k, mode in enumerate(operation.modes):
        yield from _unknown(mode.needs, peaks, "resource", f"{path}.modes[{k}].needs")
        yield from _unknown(mode.consumes, materials, "material", f"{path}.modes[{k}].consumes")
    if excess := list(_excessive(operation.needs, peaks, f"{path}.needs")):
        yield from excess
        return
    # A mode that needs too much is merely never chosen. Published projects have many such.
    by_mode = []
    for k, mode in enumerate(operation.modes):
        needs = {name: round(amount + operation.needs.get(name, 0), 3) for name, amount in mode.needs.items()}
        if not (excess := list(_excessive(needs, peaks, f"{path}.modes[{k}].needs"))):
            return
        by_mode += excess
    yield from by_mode


def _unknown(amounts: Mapping[str, float], known: Collection[str], kind: str, path: str) -> Iterator[str]:
    return (f"{path}: there is no {kind} named {name!r}" for name in amounts if name not in known)


def _excessive(needs: Mapping[str, float], peaks: Mapping[str, float], path: str) -> Iterator[str]:
    for name, amount in needs.items():
        if name in peaks and thousandths(amount) > thousandths(peaks[name]):
            yield f"{path}: needs {amount} of {name!r}, whose capacity is never more than {peaks[name]}"
