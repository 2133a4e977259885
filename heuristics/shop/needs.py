"""A shop's needs of resources and materials, in the shapes that NumPy works on."""

import numpy as np

from heuristics.arrays import Floats, Ints, ints
from heuristics.shop.data import IN_WORK, USES, ShopArrays


def needs_for(shop: ShopArrays, use: int) -> tuple[Ints, Ints, Ints]:
    """The mode, the resource and the amount of each need for this use."""
    resources = shop.resources
    owner = np.repeat(np.arange(len(resources.first_need) - 1), np.diff(resources.first_need))
    wanted = owner % USES == use
    return owner[wanted] // USES, resources.need_resource[wanted], resources.need_amount[wanted]


def capacities(shop: ShopArrays) -> Ints:
    """The most that is ever free of each resource."""
    resources = shop.resources
    return (
        np.maximum.reduceat(resources.step_level, resources.first_step[:-1])
        if len(resources.step_level)
        else ints(0)
    )


def amounts_by_mode(shop: ShopArrays, use: int) -> Ints:
    """A row for each mode, and a column for each material."""
    mode, resource, amount = needs_for(shop, use)
    amounts = ints(len(shop.tasks.mode_duration), shop.resources.materials)
    # Materials are the last resources, so they can be counted from the end.
    amounts[mode, resource - (len(shop.resources.first_step) - 1)] = amount
    return amounts


def final_stocks(shop: ShopArrays) -> Ints:
    """Once all deliveries are in."""
    resources = shop.resources
    return resources.step_level[resources.first_step[len(resources.first_step) - resources.materials :] - 1]


def utilisation(shop: ShopArrays) -> Floats:
    """By mode, the load of the busiest machine or resource that it uses, as a share of the busiest of all."""
    machine, modes = shop.tasks.mode_machine, np.diff(shop.tasks.first_mode)
    work = shop.tasks.mode_duration / np.repeat(modes, modes)
    load = np.bincount(machine, work)[machine]
    mode, resource, amount = needs_for(shop, IN_WORK)
    share = amount / np.maximum(1, capacities(shop)[resource])
    np.maximum.at(load, mode, np.bincount(resource, work[mode] * share)[resource])
    return load / max(1.0, load.max())
