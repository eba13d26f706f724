"""This module runs the web page's simulation in a background thread."""

import threading
from collections.abc import Sequence

from .. import Estimate, InputError, Interrupted, Progress
from ..analysis.request import SamplerName, Sampling
from ..analysis.simulated_rates import simulate_rates
from ..catalogue.channel_type import ChannelType
from ..commands.messages import one_line
from ..commands.parsing import sweep_option
from .form import Form
from .sections import Section


class BackgroundSimulation:
    """The web page's simulation, which runs one noise level at a time until done or stopped.

    If `points` is empty, the simulation chooses its own noise levels, and reports them all
    together.
    """

    def __init__(self, form: Form, points: Sequence[float]):
        self.form, self.names = form, form.having(lambda algorithm: algorithm.judges())
        self.sampler: SamplerName = (
            "plain" if form.model.channel_type is ChannelType.MEMORY else "importance"
        )
        self.records: list[Estimate] = []
        self.status, self.error = "Starting. The first run also compiles the decoder.", ""
        self.stopped = threading.Event()
        self.thread = threading.Thread(target=self._work, args=(points,), daemon=True)
        self.thread.start()

    def _work(self, points: Sequence[float]) -> None:
        try:
            for sweep in [[point] for point in points] or [[]]:
                request = self.form.request(
                    self.names, sweep or None, Sampling(sampler=self.sampler)
                )
                self.records = self.records + simulate_rates(request, self._report)
            self.status = "Done."
        except Interrupted:
            self.status = "Stopped."
        except InputError as error:
            self.status, self.error = "", one_line("error", error)

    def _report(self, step: Progress) -> None:
        if self.stopped.is_set():
            raise KeyboardInterrupt
        self.status = f"{step.task}: {step.frames:,} frames"

    def section(self) -> Section:
        """Return the error rates simulated so far for the web page, ordered by decoder."""
        labels = list(dict.fromkeys(row.label for row in self.records))
        records = sorted(self.records, key=lambda row: labels.index(row.label))
        if not records:
            return Section(error=self.error)
        points = sweep_option(self.form.axis, list(dict.fromkeys(row.x for row in records)))
        words = [*points.split(), "--sampler", self.sampler, *["--ber"] * self.form.of_ber]
        return Section(records, self.form.command("simulate", self.names, words), self.error)
