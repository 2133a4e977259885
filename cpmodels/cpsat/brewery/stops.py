"""The general stop. One before a batch is enough: of two in a row, the first could be left out."""

from cpmodels.cpsat.brewery.variables import BreweryModel


def stop_in_rhythm(model: BreweryModel) -> None:
    """Stops lie between batches and `min_gap` apart; a batch starts within `max_gap` of the latest."""
    cp, rule = model.cp, model.instance.stop
    if rule is None:
        return
    previous, brewed = cp.new_constant(rule.last), cp.new_constant(rule.earliest)
    for slot in model.each_slot():
        cp.add_implication(slot.stops, slot.used)
        cp.add(slot.latest_stop == previous).only_enforce_if(~slot.stops)
        cp.add(slot.latest_stop >= previous + rule.min_gap).only_enforce_if(slot.stops)
        cp.add(slot.latest_stop >= brewed).only_enforce_if(slot.stops)
        cp.add(slot.start >= slot.latest_stop + rule.duration).only_enforce_if(slot.stops)
        cp.add(slot.start < slot.latest_stop + rule.max_gap).only_enforce_if(slot.used)
        previous, brewed_before = slot.latest_stop, brewed
        brewed = model.integer(rule.earliest, max(rule.earliest, model.size.horizon))
        cp.add_max_equality(brewed, [brewed_before, slot.end])
