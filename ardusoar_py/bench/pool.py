"""Many seeded jobs on all cores, or on a Dask cluster. The results are the same either way."""

import multiprocessing
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

from ardusoar_py.errors import UserError
from ardusoar_py.ui.progress import Progress

Job = TypeVar("Job")
Result = TypeVar("Result")


class Pool:
    def __init__(self, jobs: int | None = None, scheduler: str | None = None) -> None:
        self.jobs, self._scheduler = jobs or os.cpu_count() or 1, scheduler

    def map(self, label: str, work: Callable[[Job], Result], jobs: Sequence[Job]) -> list[Result]:
        """`work` must be a module's own function. Results come in the order of `jobs`."""
        with Progress(label) as progress:
            if self._scheduler:
                return self._on_cluster(work, jobs, progress)
            pool = ProcessPoolExecutor(self.jobs, multiprocessing.get_context("spawn")) if self.jobs > 1 else None
            try:
                results = []
                for result in (pool.map if pool else map)(work, jobs):
                    results.append(result)
                    progress(len(results) / len(jobs))
                return results
            finally:
                if pool:
                    pool.shutdown(cancel_futures=True)

    def _on_cluster(self, work: Callable[[Job], Result], jobs: Sequence[Job], progress: Progress) -> list[Result]:
        try:
            from distributed import Client, as_completed
        except ImportError:
            raise UserError('a cluster needs Dask. Install it with: pip install ".[dask]"') from None
        try:
            client = Client(self._scheduler, timeout=10)
        except (OSError, ValueError) as error:
            raise UserError(
                f"cannot reach a Dask scheduler at {self._scheduler}: {error}. Check its address."
            ) from None
        with client:
            futures = client.map(work, list(jobs), pure=False)
            for done, _ in enumerate(as_completed(futures), 1):
                progress(done / len(jobs))
            return list(client.gather(futures))
