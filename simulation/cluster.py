"""Simulate batches of frames on a Dask cluster. A cluster failure gives a one-line error."""

import contextlib
import functools
import importlib
import pickle
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Any, NamedTuple

from .. import __version__
from ..model.errors import InputError

TIMEOUT_SECONDS = 10.0  # how long to wait for the scheduler to answer or for a worker to appear


def installed_version() -> str:
    """Return the version of rsbounds. Workers run this function to report their version."""
    return __version__


def _pickled_call(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Callable[[], Any]:
    """Wrap a call in a local function, which is pickled by value, so any worker can receive it.

    A worker that fails to import the package while receiving a job would hold the job silently.
    """
    import cloudpickle

    call, version = cloudpickle.dumps(functools.partial(function, *arguments)), __version__
    package = __name__.partition(".")[0]

    def batch() -> Any:
        installed = importlib.import_module(package).__version__
        if installed != version:  # another version could draw different frames
            raise ImportError(f"it has {package} {installed}")
        return pickle.loads(call)()

    return batch


class Cluster:
    """A pool of Dask workers, which may join and leave during a simulation.

    Dask runs a lost batch again, with the same result.
    """

    local = False

    def __init__(self, address: str, jobs: int | None):
        self.address, self.jobs, self.client = address, jobs, _connect(address)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> "_Job":
        """Start `function(*arguments)` on a Dask worker, and return a handle to the result."""
        return _Job(
            self, self._call_client("submit", _pickled_call(function, arguments), pure=False)
        )

    def concurrency(self) -> int:
        """Return the number of jobs that the cluster runs at once."""
        return self.jobs or max(self.threads(), 1)

    def threads(self) -> int:
        """Return the total number of threads of all Dask workers."""
        return sum(self._call_client("nthreads", callback_timeout=3 * TIMEOUT_SECONDS).values())

    def _call_client(self, request: str, *arguments: Any, **options: Any) -> Any:
        # Dask raises errors of many types for a connection that is lost, or closes meanwhile.
        with contextlib.suppress(Exception):
            if self.client.status == "running":
                return getattr(self.client, request)(*arguments, **options)
        raise self.failure("stopped answering: restart it")

    def failure(self, problem: str) -> InputError:
        """Return the error for a failed Dask cluster. `problem` gives the fault and the fix."""
        return InputError(
            f"the scheduler at {self.address} {problem}, then run again (a run with `store=` "
            "resumes where it stopped)"
        )

    def close(self) -> None:
        """Disconnect from the Dask scheduler, which cancels this client's jobs."""
        with contextlib.suppress(OSError, CancelledError):
            self.client.close(timeout=TIMEOUT_SECONDS / 5)


class _Job(NamedTuple):
    cluster: Cluster
    future: Any

    def result(self) -> Any:
        from distributed import KilledWorker

        last_worker_seen = time.monotonic()
        while time.monotonic() - last_worker_seen < 2 * TIMEOUT_SECONDS:
            try:
                return self.future.result(timeout=TIMEOUT_SECONDS / 10)
            except TimeoutError:
                last_worker_seen = time.monotonic() if self.cluster.threads() else last_worker_seen
            except InputError:
                raise
            except KilledWorker:
                raise self.cluster.failure(
                    "loses every worker that runs a batch: look for the cause in the workers' logs"
                ) from None
            except Exception as error:  # a worker may raise anything, as may a lost connection
                self.cluster.threads()
                reason = str(error).partition("\n")[0] or type(error).__name__
                raise self.cluster.failure(
                    f"has a worker that cannot run a batch ({reason}): install rsbounds "
                    f"{__version__} on every worker"
                ) from None
        raise self.cluster.failure(
            f"has had no worker for {2 * TIMEOUT_SECONDS:g} s: start a worker"
        )

    def cancel(self) -> None:
        self.future.release()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "`scheduler=` needs Dask: install rsbounds with its optional extra [cluster]"
        ) from None
    if not address.strip():
        raise InputError("the scheduler's address is empty: give it as tcp://HOST:PORT")
    try:
        client = Client(address, timeout=TIMEOUT_SECONDS, set_as_default=False)
    except (OSError, ValueError, OverflowError):
        raise InputError(
            f"no Dask scheduler answers at {address}: start one, and give its address as "
            "tcp://HOST:PORT"
        ) from None
    try:
        client.wait_for_workers(1, timeout=TIMEOUT_SECONDS)
        ready = set(client.run(installed_version).values()) == {__version__}
    except (OSError, ImportError):
        ready = False
    if not ready:
        client.close()
        raise InputError(
            f"the scheduler at {address} is not ready: start workers, all with rsbounds "
            f"{__version__} installed"
        )
    return client
