"""The heuristics' search beside one under the user's own constraints."""

from collections.abc import Callable

from cpmodels.base.budget import Budget
from cpmodels.core.shop.bounds import lower_bound
from cpmodels.core.shop.timetable import Timetable
from cpmodels.cpsat.shop.own.recognising import Recognised, recognise, unrecognised
from cpmodels.search.shop.context import ShopSearch
from cpmodels.search.shop.stages.own_constraints import STAGE, admit, mend
from cpmodels.search.shop.warm_starts import DISPATCH, fitting

# To hand over a schedule, this many times as long is kept in reserve as it took for the first.
RESERVE = 2


class SideSearch(ShopSearch):
    """Its instance has the constraints that are recognised. Its schedules are proposals to `main`."""

    def __init__(self, main: ShopSearch) -> None:
        self._main, self._recognised = main, _recognised(main)
        super().__init__(self._recognised.instance, main.run.side_run())
        self.run.raise_bound(lower_bound(self.instance) or 0)
        self._proposed: int | None = None
        self._reserve = 0.0

    def hand_over_first(self) -> bool:
        """Get a schedule to the main search as soon as can be. Return whether it needed no mending."""
        main, best, began = self._main, self._best(), self.run.budget.clock.now()
        is_admitted = best is not None and admit(main, best)
        if is_admitted:
            self._proposed = self.run.score
        elif best is not None and main.run.best is None:
            mend(main, best, share=0)
        self._reserve = RESERVE * (self.run.budget.clock.now() - began)
        return is_admitted

    @property
    def seconds_to_spare(self) -> float:
        """What is left, less the time to hand over a schedule."""
        return max(0, self._main.run.budget.seconds_left - self._reserve)

    def take_turn(self, heuristic: Callable[[Budget], object], budget: Budget) -> None:
        """Run a heuristic, and hand over what it finds."""
        seconds = min(budget.seconds_left, self.seconds_to_spare)
        if seconds > 0 and not self.run.settled:
            heuristic(self.run.budget.share(at_most=seconds))
            self.hand_over()

    def hand_over(self) -> None:
        """Propose the best schedule, if it is new. Without one, a dispatch rule's has to do."""
        main, best = self._main, self._best()
        if best is None and main.run.best is None:
            plain = ShopSearch(unrecognised(main.instance).instance, main.run.side_run())
            DISPATCH.run(plain, plain.run.budget.share(0))
            best = plain.run.best
        if best is not None and (self.run.score is None or self.run.score != self._proposed):
            self._proposed = self.run.score
            main.propose(best)

    def _best(self) -> Timetable | None:
        return self.run.best and self._recognised.restored(self.run.best)


def _recognised(main: ShopSearch) -> Recognised:
    """A warm start that the user has named is not given rules that it cannot take."""
    assert main.own is not None
    name = main.run.options.warm_start
    with main.run.stage(STAGE):
        recognised = recognise(main.own, main.instance)
        if name in ("auto", "none") or any(start.name == name for start in fitting(recognised.instance)):
            return recognised
    return unrecognised(main.instance)
