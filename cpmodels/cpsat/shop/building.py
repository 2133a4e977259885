"""The shop model, block by block."""

from collections.abc import Callable

from cpmodels.base.budget import Budget
from cpmodels.core.shop.instance import Instance
from cpmodels.cpsat.shop import (
    buffer,
    jobs,
    machines,
    maintenance,
    measures,
    permutation,
    redundant,
    sequence,
    setups,
)
from cpmodels.cpsat.shop.horizon import latest_completions
from cpmodels.cpsat.shop.objective import minimise
from cpmodels.cpsat.shop.variables import Frame, ShopModel

Block = Callable[[ShopModel], object]

BLOCKS: tuple[Block, ...] = (
    jobs.follow_routes,
    jobs.meet_deadlines,
    buffer.limit_feed_buffer,
    machines.choose_machines,
    machines.occupy_machines,
    sequence.keep_frame,
    sequence.link_neighbours,
    setups.precede_with_setups,
    maintenance.stop_for_downtime,
    maintenance.place_windows,
    maintenance.service_after_use,
    machines.forbid_overlaps,
    permutation.keep_one_order,
    measures.define_measures,
    redundant.bound_by_machine_load,
    redundant.bound_by_machine_pools,
)


def build_model(
    instance: Instance,
    budget: Budget,
    *,
    upper_bound: int | None = None,
    frame: Frame | None = None,
    own_block: Block | None = None,
) -> ShopModel:
    """The model of the schedules whose score is at most `upper_bound`. Raises OutOfTimeError."""
    # The user's own costs may be negative, and then the score limits no measure.
    latest = latest_completions(instance, None if own_block else upper_bound)
    model = ShopModel(instance, latest, frame or Frame(), budget)
    for block in (*BLOCKS, own_block) if own_block else BLOCKS:
        budget.require_time()
        block(model)
    minimise(model, upper_bound)
    return model
