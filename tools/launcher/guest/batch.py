"""Many boots at once, one for each of the host's cores, with a progress bar on a terminal."""
import contextlib
import os
import queue
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Callable, Iterator, List, Sequence, TypeVar

from . import session

Task = TypeVar("Task")
Answer = TypeVar("Answer")

WORKER = "batch"  # how the names of our threads begin


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextlib.contextmanager
def progress(title: str, total: int) -> Iterator[Callable[[], object]]:
    """Gives the function to call after each step."""
    bar = None
    if sys.stderr.isatty():
        with contextlib.suppress(ImportError):
            from tqdm import tqdm
            bar = tqdm(desc=title, total=total, unit="run", leave=False)
    if bar is None:
        yield lambda: None
    else:
        with bar:
            yield bar.update


def as_finished(futures: "List[Future[Answer]]") -> "Iterator[Future[Answer]]":
    """Waits in short spells: a signal that lands on another thread would not end a long one."""
    finished: "queue.SimpleQueue[Future[Answer]]" = queue.SimpleQueue()
    for future in futures:
        future.add_done_callback(finished.put)
    left = len(futures)
    while left:
        with contextlib.suppress(queue.Empty):
            yield finished.get(timeout=session.POLL_SECONDS)
            left -= 1


def run_all(title: str, work: Callable[[Task], Answer], tasks: Sequence[Task]) -> List[Answer]:
    """The answers, in the order of the tasks.

    An exception in one, or a signal, ends every boot for good and is passed on once all have
    cleaned up. A task's own batch runs in that task's thread, since the cores are all taken.
    """
    if threading.current_thread().name.startswith(WORKER):
        return [work(task) for task in tasks]
    with progress(title, len(tasks)) as advance, ThreadPoolExecutor(cores(), WORKER) as pool:
        try:
            futures = [pool.submit(work, task) for task in tasks]
            for future in as_finished(futures):
                future.result()
                advance()
        except BaseException:
            session.abandoned.set()
            pool.shutdown(cancel_futures=True)
            raise
    return [future.result() for future in futures]
