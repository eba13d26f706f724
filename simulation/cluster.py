"""A Dask cluster as a pool. Whatever goes wrong with it ends the run with one line."""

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

PATIENCE = 10.0  # seconds, for the scheduler to answer and for a worker to appear


def installed_version() -> str:
    """For workers to report."""
    return __version__


def _packed(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Callable[[], Any]:
    """The call, in a form that any worker can receive: a local function travels by value.

    A worker that fails to import the package while receiving would keep its jobs in silence.
    """
    import cloudpickle

    call, version = cloudpickle.dumps(functools.partial(function, *arguments)), __version__
    package = __name__.partition(".")[0]

    def batch() -> Any:
        installed = importlib.import_module(package).__version__
        if installed != version:  # which would draw other frames
            raise ImportError(f"it has {package} {installed}")
        return pickle.loads(call)()

    return batch


class Cluster:
    """Workers may come and go; Dask runs a lost batch again, with the same result."""

    local = False

    def __init__(self, address: str, jobs: int | None):
        self.address, self.jobs, self.client = address, jobs, _connect(address)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> "_Job":
        """Start a job."""
        return _Job(self, self._ask("submit", _packed(function, arguments), pure=False))

    def width(self) -> int:
        """How many jobs it runs at once."""
        return self.jobs or max(self.threads(), 1)

    def threads(self) -> int:
        """Those of all its workers."""
        return sum(self._ask("nthreads", callback_timeout=3 * PATIENCE).values())

    def _ask(self, request: str, *arguments: Any, **options: Any) -> Any:
        # Dask raises errors of many types for a connection that is lost, or closes meanwhile.
        with contextlib.suppress(Exception):
            if self.client.status == "running":
                return getattr(self.client, request)(*arguments, **options)
        raise self.fault("stopped answering: start it")

    def fault(self, problem: str) -> InputError:
        """The error that ends the run."""
        return InputError(
            f"the scheduler at {self.address} {problem}, and run again; with `store=` that resumes"
        )

    def close(self) -> None:
        """Disconnect, which gives up our jobs."""
        with contextlib.suppress(OSError, CancelledError):
            self.client.close(timeout=PATIENCE / 5)


class _Job(NamedTuple):
    cluster: Cluster
    future: Any

    def result(self) -> Any:
        from distributed import KilledWorker

        staffed = time.monotonic()
        while time.monotonic() - staffed < 2 * PATIENCE:
            try:
                return self.future.result(timeout=PATIENCE / 10)
            except TimeoutError:
                staffed = time.monotonic() if self.cluster.threads() else staffed
            except InputError:
                raise
            except KilledWorker:
                raise self.cluster.fault("loses each worker that runs a batch: see why") from None
            except Exception as error:  # a worker may raise anything, as may a lost connection
                self.cluster.threads()
                reason = str(error).partition("\n")[0] or type(error).__name__
                raise self.cluster.fault(
                    f"has a worker that cannot run a batch ({reason}): install rsbounds "
                    f"{__version__} on every worker"
                ) from None
        raise self.cluster.fault(f"has had no worker for {2 * PATIENCE:g} s: start some")

    def cancel(self) -> None:
        self.future.release()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "`scheduler=` needs Dask: install rsbounds with the extra cluster"
        ) from None
    if not address.strip():
        raise InputError("the scheduler's address is empty: give it as tcp://HOST:PORT")
    try:
        client = Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError, OverflowError):
        raise InputError(
            f"no Dask scheduler answers at {address}: start one, and give it as tcp://HOST:PORT"
        ) from None
    try:
        client.wait_for_workers(1, timeout=PATIENCE)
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
