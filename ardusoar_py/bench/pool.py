"""Many seeded jobs on all cores, or on a Dask cluster. The results are the same either way."""

import multiprocessing
import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from ardusoar_py.errors import UserError
from ardusoar_py.ui.progress import ProgressBar

Job = TypeVar("Job")
Result = TypeVar("Result")

AHEAD = 3  # Each worker has this many jobs queued, so that none waits for a slow one.


class Pool:
    def __init__(self, jobs: int | None = None, scheduler: str | None = None) -> None:
        self.jobs = jobs or os.cpu_count() or 1
        self._scheduler = scheduler

    def map(self, label: str, work: Callable[[Job], Result], jobs: Sequence[Job]) -> list[Result]:
        """`work` must be a module's own function. Results come in the order of `jobs`."""
        results = []
        with ProgressBar(label) as progress:
            for result in self.stream(work, jobs, ahead=len(jobs)):
                results.append(result)
                progress(len(results) / len(jobs))
        return results

    def stream(
        self, work: Callable[[Job], Result], jobs: Iterable[Job], ahead: int = AHEAD
    ) -> Generator[Result, None, None]:
        """As `map`, but each worker gets only `ahead` jobs in advance of the reader, who may stop at any time."""
        if self.jobs == 1 and not self._scheduler:
            yield from map(work, jobs)
            return
        with self._workers() as (executor, count):
            waiting: deque[Future[Result]] = deque()
            try:
                for job in jobs:
                    waiting.append(executor.submit(work, job))
                    if len(waiting) >= ahead * count:
                        yield waiting.popleft().result()
                while waiting:
                    yield waiting.popleft().result()
            finally:
                for future in waiting:
                    future.cancel()

    @contextmanager
    def _workers(self) -> Iterator[tuple[Executor, int]]:
        if not self._scheduler:
            with ProcessPoolExecutor(self.jobs, multiprocessing.get_context("spawn")) as executor:
                yield executor, self.jobs
            return
        try:
            from distributed import Client
        except ImportError:
            raise UserError('a cluster needs Dask. Install it with: pip install ".[dask]"') from None
        try:
            client = Client(self._scheduler, timeout=10)
        except (OSError, ValueError) as error:
            raise UserError(
                f"cannot reach a Dask scheduler at {self._scheduler}: {error}. Check its address."
            ) from None
        with client:
            yield client.get_executor(pure=False), max(self.jobs, sum(client.nthreads().values()))
