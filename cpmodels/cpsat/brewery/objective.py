"""The score, and redundant constraints that tighten its bound."""

from ortools.sat.python.cp_model import IntVar

from cpmodels.cpsat.brewery.variables import BreweryModel


def define_score(model: BreweryModel) -> None:
    """The score is the end of the last brew, or of the last transfer."""
    instance = model.instance
    if instance.by_tardiness:
        return
    if instance.until_transferred:
        ends = [slot.transfer + instance.transfer * slot.used for slot in model.slots]
        ends += [start + instance.transfer for start in model.emptied]
    else:
        ends = [slot.end for slot in model.slots]
    model.cp.add_max_equality(model.score, [instance.reached, *ends])


def sum_tardiness(model: BreweryModel) -> None:
    """The score is the sum of the times by which the worts' demand leaves the tanks after it is due."""
    instance = model.instance
    if instance.by_tardiness:
        model.cp.add(model.score == instance.reached + sum(_tardiness(model, w) for w in instance.dues))


def _tardiness(model: BreweryModel, w: int) -> IntVar:
    """The batches that count towards the wort's demand cover it. A filler need not count."""
    cp, instance = model.cp, model.instance
    late, most = model.integer(0, model.size.score_limit), instance.largest_tank * instance.best_output(w)

    def counts(transfer: IntVar) -> IntVar:
        flag = model.flag()
        cp.add(transfer + instance.transfer <= instance.dues[w] + late).only_enforce_if(flag)
        return flag

    ripening = zip(instance.fermenting, model.emptied, strict=True)
    amounts = [batch.output * counts(transfer) for batch, transfer in ripening if batch.wort == w]
    counted = []
    soonest = (
        min(instance.fill_times.values(), default=0) + instance.worts[w].fermentation + instance.transfer
    )
    for slot in model.each_slot():
        if slot.pin is None:
            # Redundant: a wort that is still short here is brewed again, no earlier than this batch starts.
            covered = model.flag()
            cp.add(sum(amounts) >= instance.worts[w].owed).only_enforce_if(covered)
            cp.add(sum(amounts) < instance.worts[w].owed).only_enforce_if(~covered)
            cp.add(slot.start + soonest <= instance.dues[w] + late).only_enforce_if(~covered)
        if w in slot.worts:
            flag, amount = counts(slot.transfer), model.integer(0, most)
            cp.add_implication(flag, slot.worts[w])
            cp.add(amount <= most * flag)
            cp.add(amount <= sum(instance.houses[h].output * share.brews for h, share in slot.shares.items()))
            counted.append(flag)
            amounts.append(amount)
    cp.add(sum(amounts) >= instance.worts[w].owed)
    cp.add(sum(counted) >= instance.fewest_batches(w))
    return late


def bound_by_remaining_work(model: BreweryModel) -> None:
    """Redundant: from a batch's start, each brewhouse still needs time for all later brews and stops."""
    cp, instance = model.cp, model.instance
    if instance.by_tardiness:
        return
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
