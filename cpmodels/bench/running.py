"""Makes the runs that the results file lacks, here or on a cluster."""

import threading
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING

from cpmodels.base.errors import InputError
from cpmodels.bench.cases import Case
from cpmodels.bench.contenders import Contender, Settings
from cpmodels.bench.records import Record, ResultsFile
from cpmodels.bench.trials import Trial
from cpmodels.cluster.pool import WorkerLostError, WorkerPool
from cpmodels.cluster.remote import pack
from cpmodels.formats.reading import read
from cpmodels.report.text import counted, number
from cpmodels.results.result import Problem, Result
from cpmodels.search.options import Options

if TYPE_CHECKING:
    from distributed import Client

# A run that takes this many workers down with it is given up.
MAX_LOSSES = 3

Work = tuple[Trial, Problem]


@dataclass
class Bench:
    """A file or run that fails is noted in `errors`, is not recorded, and holds up no other."""

    results: ResultsFile
    tell: Callable[[str], object] = lambda _: None
    stop: threading.Event = field(default_factory=threading.Event)
    errors: list[str] = field(default_factory=list)
    _left: int = 0

    def plan(
        self, cases: Sequence[Case], contenders: Sequence[Contender], seeds: Sequence[int], settings: Settings
    ) -> list[Trial]:
        """File by file, so that each is read once, and a stopped benchmark compares like with like."""
        for seed in seeds:
            Options(seed=seed)  # Refuses a bad seed before any run begins.
        trials = []
        for case in cases:
            try:
                _ = case.digest  # Reads the file, so that an unreadable one is left out here.
            except InputError as error:
                self._fail(str(error))
            else:
                trials += [Trial(case, one, seed, settings) for seed in seeds for one in contenders]
        return trials

    def run(self, trials: Sequence[Trial], client: "Client | None" = None) -> None:
        missing = list({t.key: t for t in trials if t.key not in self.results.records}.values())
        self._left = len(missing)
        if kept := sum(trial.key in self.results.records for trial in trials):
            self.tell(f"{counted(kept, 'run')} already in {self.results.path}, {len(missing)} to go")
        if client is None:
            self._run_here(self._loaded(missing))
        else:
            self._run_on_cluster(self._loaded(missing), client)

    def finished(self, trials: Iterable[Trial]) -> list[tuple[Case, Record]]:
        records = self.results.records
        return [(trial.case, records[trial.key]) for trial in trials if trial.key in records]

    def _loaded(self, trials: Sequence[Trial]) -> Iterator[Work]:
        for case, group in groupby(trials, key=lambda trial: trial.case):
            of_case = list(group)
            if self.stop.is_set():
                return
            try:
                problem = read(
                    case.path, case.reference.format, instance=case.reference.instance, notice=self.tell
                )
            except InputError as error:
                self._left -= len(of_case)
                self._fail(str(error))
            else:
                yield from ((trial, problem) for trial in of_case)

    def _run_here(self, queue: Iterator[Work]) -> None:
        for trial, problem in queue:
            outcome: Result | Exception
            try:
                outcome = trial.contender.solve(problem, trial.seed, trial.settings, self.stop)
            except Exception as error:
                outcome = error
            # A run that was cut short is no measurement.
            if self.stop.is_set():
                return
            self._keep(trial, problem, outcome)

    def _run_on_cluster(self, queue: Iterator[Work], client: "Client") -> None:
        pool: WorkerPool[Work] = WorkerPool(client)
        again: deque[Work] = deque()
        losses: Counter[str] = Counter()
        try:
            while self._left and not self.stop.is_set():
                for worker in pool.idle():
                    work = again.popleft() if again else next(queue, None)
                    if work:
                        trial, problem = work
                        call = partial(trial.contender.solve, seed=trial.seed, settings=trial.settings)
                        pool.start(worker, work, pack(call), pack(problem))
                for (trial, problem), worker, outcome in pool.answers():
                    losses[str(trial)] += isinstance(outcome, WorkerLostError)
                    if isinstance(outcome, WorkerLostError) and losses[str(trial)] < MAX_LOSSES:
                        self.tell(f"the worker at {worker} left; {trial} will be run again")
                        again.append((trial, problem))
                    else:
                        self._keep(trial, problem, outcome)
                if pool.out_of_workers:
                    raise ConnectionError("it has no workers left")
        except OSError as error:
            self._fail(f"the benchmark ended with {counted(self._left, 'run')} to go on the cluster: {error}")
        finally:
            pool.close()

    def _keep(self, trial: Trial, problem: Problem, outcome: Result | Exception) -> None:
        self._left -= 1
        if isinstance(outcome, Exception):
            kind = "" if isinstance(outcome, InputError | WorkerLostError) else f"{type(outcome).__name__}: "
            self._fail(f"{trial}: {kind}{outcome}")
            return
        record = trial.record(problem, outcome)
        self.results.append(record)
        value = "no schedule" if record.objective is None else number(record.objective)
        notes = "".join(f"; {note}" for note in record.notes)
        self.tell(f"{trial}: {value} ({record.status}, {record.seconds:.1f} s{notes}); {self._left} to go")

    def _fail(self, message: str) -> None:
        self.errors.append(message)
        self.tell(f"skipped: {message.splitlines()[0]}")
