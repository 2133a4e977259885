"""What a batch is, and the rules of the list."""

from itertools import pairwise

from cpmodels.cpsat.brewery.variables import BreweryModel


def fill_one_tank(model: BreweryModel) -> None:
    """A used slot picks a wort and a tank, and its brews fill that tank to the top."""
    cp, tanks = model.cp, model.instance.tanks
    for slot in model.each_slot():
        cp.add_exactly_one(~slot.used, *slot.worts.values())
        cp.add_exactly_one(~slot.used, *slot.tanks.values())
        capacity = sum(tanks[t].capacity * chosen for t, chosen in slot.tanks.items())
        cp.add(sum(share.brews for share in slot.shares.values()) == capacity)


def split_over_brewhouses(model: BreweryModel) -> None:
    """A batch spans its shares, which lie on brewhouses that can make its wort."""
    cp, worts = model.cp, model.instance.worts
    for slot in model.each_slot():
        for h, share in slot.shares.items():
            cp.add_bool_or(~share.used, *(chosen for w, chosen in slot.worts.items() if h in worts[w].houses))
            cp.add(share.brews >= 1).only_enforce_if(share.used)
            cp.add(share.brews == 0).only_enforce_if(~share.used)
            cp.add(share.start == model.size.horizon).only_enforce_if(~share.used)
            cp.add(share.end == 0).only_enforce_if(~share.used)
        cp.add_min_equality(slot.start, [share.start for share in slot.shares.values()])
        cp.add_max_equality(slot.end, [share.end for share in slot.shares.values()])


def keep_list_order(model: BreweryModel) -> None:
    """Starts never decrease along the list, and the unused slots come last."""
    for slot, following in pairwise(model.slots):
        model.cp.add_implication(following.used, slot.used)
        model.cp.add(slot.start <= following.start)


def limit_yeast_runs(model: BreweryModel) -> None:
    """Of any n + 1 batches in a row, at most n use a yeast whose limit is n."""
    worts = model.instance.worts
    for y, (_, limit, run) in enumerate(model.instance.yeasts):
        if limit is None:
            continue
        planned = [sum(is_w for w, is_w in s.worts.items() if worts[w].yeast == y) for s in model.each_slot()]
        already_begun = [1] * run
        uses = [*already_begun, *planned]
        for first in range(len(uses) - limit):
            model.cp.add(sum(uses[first : first + limit + 1]) <= limit)


def meet_demand(model: BreweryModel) -> None:
    """Each slot's output counts for its wort, and no wort falls short."""
    cp, instance = model.cp, model.instance
    most = [instance.largest_tank * instance.best_output(w) for w in range(len(instance.worts))]
    outputs = []
    for slot in model.each_slot():
        output = {w: model.integer(0, most[w]) for w in slot.worts}
        for w, chosen in slot.worts.items():
            cp.add(output[w] <= most[w] * chosen)
        cp.add(
            sum(output.values()) == sum(instance.houses[h].output * s.brews for h, s in slot.shares.items())
        )
        outputs.append(output)
    for w in instance.wanted:
        cp.add(sum(output[w] for output in outputs if w in output) >= instance.worts[w].demand)
