"""Changes to a dispatch rule's sequencing without which materials would run out, or partners be apart."""

from heapq import heappop, heappush

import numpy as np

from heuristics.arrays import Ints
from heuristics.shop.builder.machines import real_machine
from heuristics.shop.data import CONSUMED, PRODUCED, Sequencing, ShopArrays
from heuristics.shop.needs import amounts_by_mode, final_stocks

PRICING_ROUNDS = 200


def mended(shop: ShopArrays, sequencing: Sequencing) -> Sequencing:
    if not shop.resources.materials:
        _join_partners(shop, sequencing.mode)
        return sequencing
    consumed, produced = amounts_by_mode(shop, CONSUMED), amounts_by_mode(shop, PRODUCED)
    _afford(shop, sequencing.mode, consumed - produced)
    _join_partners(shop, sequencing.mode)
    if produced.any() and not shop.permutation:
        _wait_for_stock(shop, sequencing, consumed[sequencing.mode], produced[sequencing.mode])
    return sequencing


def _afford(shop: ShopArrays, mode: Ints, net: Ints) -> None:
    """Raise the prices of the materials that run out, until the tasks choose modes that they can afford."""
    tasks, stocks = shop.tasks, final_stocks(shop)
    owner = np.repeat(np.arange(len(mode)), np.diff(tasks.first_mode))
    price, unit = (
        np.full(len(stocks), 0.01),
        tasks.mode_duration.mean() / np.maximum(1, np.abs(net).max(axis=0)),
    )
    for attempt in range(PRICING_ROUNDS):
        short = net[mode].sum(axis=0) > stocks
        if not short.any() or len(owner) == len(mode):
            return
        price[short] *= 1 + 10 / (10 + attempt)
        mode[:] = np.lexsort((tasks.mode_duration + net @ (price * unit), owner))[tasks.first_mode[:-1]]


def _join_partners(shop: ShopArrays, mode: Ints) -> None:
    """Tasks that share a machine all take that of the first."""
    tasks, partner = shop.tasks, shop.limits.partner
    for task in np.flatnonzero(partner > np.arange(len(partner))).tolist():
        other = partner[task]
        modes = np.arange(tasks.first_mode[other], tasks.first_mode[other + 1])
        there = modes[[real_machine(shop, each) == real_machine(shop, mode[task]) for each in modes]]
        if len(there) and mode[other] not in there:
            mode[other] = there[0]


def _wait_for_stock(shop: ShopArrays, sequencing: Sequencing, consumed: Ints, produced: Ints) -> None:
    """Put a task off until those before it have produced what it consumes."""
    arcs, order, stocks = shop.arcs, sequencing.order.tolist(), final_stocks(shop)
    position, waits_for = np.argsort(sequencing.order).tolist(), np.diff(arcs.first_in)
    ready = [at for at, task in enumerate(order) if not waits_for[task]]
    put_off: list[int] = []
    listed = []
    while ready:
        task = order[heappop(ready)]
        if (consumed[task] > stocks).any():
            put_off.append(position[task])
            continue
        listed.append(task)
        stocks += produced[task] - consumed[task]
        for following in arcs.after[arcs.outgoing[arcs.first_out[task] : arcs.first_out[task + 1]]].tolist():
            waits_for[following] -= 1
            if not waits_for[following]:
                heappush(ready, position[following])
        while put_off and produced[task].any():
            heappush(ready, put_off.pop())
    if len(listed) == len(order):
        sequencing.order[:] = listed
