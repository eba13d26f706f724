"""What the web server keeps between requests, and the results that it makes of a form."""

import contextlib
import itertools
import threading
from collections.abc import Iterator

from ..model.progress import Progress, Report
from . import calculated, jobs, measured
from .form import Form
from .jobs import Job
from .section import Section, SectionCache
from .uploads import Uploads

CHOICE = "choice"  # the name of the one job that chooses K; every other job is a simulation


class Superseded(Exception):
    """This exception abandons the work for an HTTP request that was stopped or replaced."""


class ServerState:
    """Recent results, the dropped files and the jobs, which all browser tabs share."""

    def __init__(self) -> None:
        self.cache, self.uploads = SectionCache(), Uploads()
        self.jobs: dict[str, Job] = {}
        self.task = ""  # the step that the calculation in progress has reached
        self._numbers, self._lock = itertools.count(1), threading.Lock()
        self._stopped, self._view_replaced = threading.Event(), threading.Event()

    def stop_calculating(self) -> None:
        """End the calculations for all earlier HTTP requests, at their next report of progress."""
        earlier, self._stopped = self._stopped, threading.Event()
        earlier.set()

    @contextlib.contextmanager
    def exclusive_access(self, is_view: bool = False) -> Iterator[Report]:
        """Let one HTTP request calculate at a time, since matplotlib is not thread-safe.

        A request for a view ends any earlier view, but no download and no start of a job.
        """
        stopped, replaced = self._stopped, threading.Event()
        if is_view:
            earlier, self._view_replaced = self._view_replaced, replaced
            earlier.set()

        def report(step: Progress) -> None:
            if stopped.is_set() or replaced.is_set():
                raise Superseded
            self.task = step.task

        with self._lock:
            self.task = ""
            yield report

    def sections(self, form: Form, report: Report) -> dict[str, Section]:
        """Return all the web page's results by name, in the order in which the page has them."""
        found = {"answer": calculated.answer(form, self.cache, report)}
        for upload in self.uploads.all():
            if upload.kind == "curve":
                found[f"file-{upload.key}"] = measured.comparison(form, upload, self.cache, report)
        return found | {
            CHOICE: Section(),
            **{name: job.section for name, job in self.jobs.copy().items()},
            "region": calculated.regions(form),
            "curves": calculated.curves(form, self.cache, report),
        }

    def simulate(self, form: Form, report: Report) -> None:
        """Start a simulation. An earlier simulation stops, and keeps its finished points."""
        work = jobs.simulation(form, calculated.curves(form, self.cache, report))
        for name, job in self.jobs.copy().items():
            if name != CHOICE:
                job.stop()
        self.jobs[f"simulation-{next(self._numbers)}"] = Job(work)

    def choose(self, form: Form, report: Report) -> None:
        """Start a search for K, in place of any earlier search."""
        capture = calculated.measured_capture(form, self.cache, report).capture
        work = jobs.choice_of_k(form, capture)
        self.remove(CHOICE)
        self.jobs[CHOICE] = Job(work)

    def remove(self, name: str) -> None:
        """Stop and forget the job, or delete the dropped file, whose section has this name."""
        if job := self.jobs.pop(name, None):
            job.stop()
        self.uploads.remove(name.removeprefix("file-"))
