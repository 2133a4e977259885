"""The score, and redundant constraints that tighten its bound."""

from cpmodels.cpsat.brewery.variables import BreweryModel


def define_score(model: BreweryModel) -> None:
    """The score is the end of the last brew, or of the last transfer."""
    instance = model.instance
    if instance.until_transferred:
        ends = [slot.transfer + instance.transfer * slot.used for slot in model.slots]
        ends += [start + instance.transfer for start in model.emptied]
    else:
        ends = [slot.end for slot in model.slots]
    model.cp.add_max_equality(model.score, [instance.reached, *ends])


def bound_by_remaining_work(model: BreweryModel) -> None:
    """Redundant: from a batch's start, each brewhouse still needs time for all later brews and stops."""
    cp, instance = model.cp, model.instance
    rest = instance.shortest_rest if instance.until_transferred else 0
    pause = instance.stop.duration if instance.stop else 0
    for h, house in enumerate(instance.houses):
        work, stopped = cp.new_constant(0), model.false
        for slot in reversed(model.slots):
            if slot.pin is None:
                brewing = house.cycle * slot.shares[h].brews
                later, work = work, model.integer(0, model.size.horizon)
                cp.add(work == later + brewing + pause * stopped)
                cp.add(slot.start + work + rest <= model.score).only_enforce_if(slot.used)
                stopped = slot.stops


def count_batches(model: BreweryModel) -> None:
    """Redundant: each wort has at least the batches that its demand needs in the largest tank."""
    for w in model.instance.wanted:
        model.cp.add(sum(slot.worts.get(w, 0) for slot in model.slots) >= model.instance.fewest_batches(w))
