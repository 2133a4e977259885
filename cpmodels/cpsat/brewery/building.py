"""The brewery model, block by block."""

from collections.abc import Callable, Sequence

from cpmodels.base.budget import Budget
from cpmodels.core.brewery.instance import Instance
from cpmodels.core.brewery.model_size import ModelSize
from cpmodels.cpsat.brewery import batches, brewhouses, calendars, cellar, objective, stops
from cpmodels.cpsat.brewery.variables import BreweryModel, Pin

Block = Callable[[BreweryModel], object]

BLOCKS: tuple[Block, ...] = (
    batches.fill_one_tank,
    batches.split_over_brewhouses,
    batches.keep_list_order,
    calendars.brew_in_working_time,
    brewhouses.brew_and_wash,
    cellar.ferment,
    cellar.hold_tanks,
    cellar.empty_tanks_for_downtime,
    cellar.share_the_line,
    batches.limit_yeast_runs,
    stops.stop_in_rhythm,
    batches.meet_demand,
    objective.define_score,
    objective.sum_tardiness,
    objective.bound_by_remaining_work,
    objective.count_batches,
)


def build_model(
    instance: Instance,
    model_size: ModelSize,
    budget: Budget,
    *,
    pins: Sequence[Pin | None] | None = None,
    reach: int | None = None,
    own_block: Block | None = None,
) -> BreweryModel:
    """The model of the plans within the model size; with `pins`, a slot for each. Raises OutOfTimeError."""
    model = BreweryModel(
        instance, model_size, [None] * model_size.slots if pins is None else pins, budget, reach
    )
    blocks = list(BLOCKS)
    if own_block:
        blocks.append(own_block)
    for block in blocks:
        budget.require_time()
        block(model)
    model.cp.minimize(model.score)
    return model
