"""What the model says of a given plan."""

from cpmodels.base.budget import Budget, OutOfTimeError
from cpmodels.core.brewery.instance import Instance
from cpmodels.core.brewery.model_size import size_until
from cpmodels.core.brewery.timetable import Timetable, end_of, score_of
from cpmodels.cpsat.brewery.building import Block, build_model
from cpmodels.cpsat.brewery.hints import hint_decisions
from cpmodels.cpsat.brewery.reading import read_timetable
from cpmodels.cpsat.brewery.variables import BreweryModel, Pin
from cpmodels.cpsat.solver import Values, complete_hint


def model_score(instance: Instance, timetable: Timetable, budget: Budget) -> int | None:
    """The model's score for the timetable, or None if it rejects it. Raises OutOfTimeError."""
    model, values = _fixed_to(instance, timetable, budget, None)
    return None if values is None else values.value(model.score)


def accepted(instance: Instance, timetable: Timetable, budget: Budget, own_block: Block) -> Timetable | None:
    """The timetable as the model has it, or None if the user's constraints reject it."""
    model, values = _fixed_to(instance, timetable, budget, own_block)
    return None if values is None else read_timetable(model, values)


def _fixed_to(
    instance: Instance, timetable: Timetable, budget: Budget, own_block: Block | None
) -> tuple[BreweryModel, Values | None]:
    batches = timetable.batches
    model_size = size_until(instance, len(batches), max(end_of(instance, timetable), instance.now))
    if not instance.by_tardiness:
        score = score_of(instance, timetable)
        model_size = model_size._replace(
            horizon=score, latest=max(score, model_size.latest), score_limit=score
        )
    model = build_model(
        instance, model_size, budget, pins=[Pin(batch) for batch in batches], reach=0, own_block=own_block
    )
    hint_decisions(model, timetable)
    outcome = complete_hint(model.cp, budget)
    if outcome.status == "unknown":
        raise OutOfTimeError
    return model, outcome.values
