"""The page's routes, for this machine's browser alone."""

import base64
import contextlib
import functools
import socket
import threading
from collections.abc import Callable, Iterator
from typing import Any

import flask
from werkzeug.exceptions import HTTPException
from werkzeug.serving import BaseWSGIServer, make_server

from .. import InputError, Progress, __version__
from ..catalogue import channels
from ..catalogue.decoder_selection import BASELINE, DEFAULT_DECODER
from ..catalogue.decoders import DECODERS, decoder_settings, decoders_with
from ..commands.messages import one_line
from ..commands.options.decoders import declaration_of
from ..model import limits
from ..model.channel_settings import CHANNEL_SETTINGS
from ..model.code import STANDARDS
from ..model.progress import Report
from . import sections, views
from .form import Form
from .runs import Run
from .sections import Section, attempt

LOOPBACK = "127.0.0.1"
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
REMEMBERED = 64  # sections
DEEPEST = -16  # the log10 FER below which a decoder runs only at points that were given


class _Superseded(Exception):
    """A later request has come, so nobody waits for this one."""


class ServerState:
    """What the server keeps between requests: recent sections, and the one simulation."""

    def __init__(self) -> None:
        self.known: dict[object, Section] = {}
        self.run: Run | None = None
        self.latest, self.lock = object(), threading.Lock()

    @contextlib.contextmanager
    def turn(self) -> Iterator[Report]:
        """One request at a time, as matplotlib and warnings need. A later one ends a long one."""
        self.latest = mine = object()

        def report(_: Progress) -> None:
            if self.latest is not mine:
                raise _Superseded

        with self.lock:
            yield report

    def _remembered(self, key: object, make: Callable[[], Section]) -> Section:
        if key not in self.known:
            self.known[key] = attempt(make)
            if len(self.known) > REMEMBERED:
                del self.known[next(iter(self.known))]
        return self.known[key]

    def curves(self, form: Form, report: Report) -> Section:
        """The calculated ones."""
        return self._remembered(form.key, lambda: sections.curves(form, report))

    def sections(
        self, form: Form, upload: dict[str, str] | None, report: Report
    ) -> dict[str, Section]:
        """All that the form asks for."""
        gains = functools.partial(sections.gains, form, report)
        found = {
            "curves": self.curves(form, report),
            "gains": self._remembered((form.key, form.fields.get("target")), gains),
            "region": attempt(lambda: sections.regions(form)),
            "simulated": self.run.section() if self.runs(form) and self.run else Section(),
            "measured": Section(),
        }
        if upload:
            make = functools.partial(sections.measured, form, upload, report)
            found["measured"] = self._remembered((form.key, *upload.items()), make)
        return found

    def runs(self, form: Form) -> bool:
        """Whether the simulation is this form's."""
        return self.run is not None and self.run.form.key == form.key

    def stop(self) -> None:
        """The simulation, after its batch in hand."""
        if self.run:
            self.run.stopped.set()


def _asked() -> tuple[Form, dict[str, str] | None]:
    body = flask.request.get_json()
    if not isinstance(body, dict) or not isinstance(body.get("fields"), dict):
        flask.abort(400)
    upload = body.get("upload")
    if upload is not None and not (
        isinstance(upload, dict)
        and {"name", "content"} <= upload.keys()
        and all(isinstance(text, str) for text in upload.values())
    ):
        flask.abort(400)
    try:
        base64.b64decode(upload["content"] if upload else "")
    except ValueError:
        flask.abort(400)
    return Form(body["fields"]), upload


def _pictured(found: dict[str, Section]) -> dict[str, list[Any]]:
    rates = [row for name in ("curves", "simulated", "measured") for row in found[name].records]
    return {"curves": rates, "region": list(found["region"].records)}


def _guard() -> None:
    """Refuse another site's page, even one whose name was made to point here."""
    request, port = flask.request, flask.request.environ["SERVER_PORT"]
    hosts = [f"{name}:{port}".removesuffix(":80") for name in (LOOPBACK, "localhost")]
    own = request.headers.get("Origin") in (None, f"http://{request.host}")
    near = request.headers.get("Sec-Fetch-Site") in (None, "none", "same-origin")
    if request.host not in hosts or not own or not near:
        flask.abort(403)


def application() -> flask.Flask:
    """With a desk of its own."""
    app, state = flask.Flask(__name__), ServerState()
    app.config["MAX_CONTENT_LENGTH"] = 2 * limits.CURVE_BYTES
    app.before_request(_guard)

    @app.after_request
    def restrict(response: flask.Response) -> flask.Response:
        response.headers.update(_HEADERS)
        return response

    app.register_error_handler(InputError, lambda error: ({"error": one_line("error", error)}, 422))
    app.register_error_handler(_Superseded, lambda _: ({"error": ""}, 409))
    app.register_error_handler(
        HTTPException, lambda error: ({"error": f"error: {error.name.lower()}"}, error.code)
    )

    @app.get("/")
    def page() -> str:
        return flask.render_template(
            "page.html",
            version=__version__,
            standards=STANDARDS,
            decoders=DECODERS,
            ticked=(BASELINE.name, DEFAULT_DECODER.name),
            decoder_settings=[
                (declaration_of(name), decoders_with(name)) for name in decoder_settings()
            ],
            channels=channels.CHANNELS,
            channel_settings=CHANNEL_SETTINGS,
        )

    @app.post("/view")
    def view() -> dict[str, Any]:
        with state.turn() as report:
            form, upload = _asked()
            if not state.runs(form):
                state.stop()
            found, width = (
                state.sections(form, upload, report),
                flask.request.args.get("width", 6.0, float),
            )
            report(Progress("drawing"))
            pictures = {
                name: views.as_picture(rows, form.of_ber and name == "curves", width)
                for name, rows in _pictured(found).items()
                if rows
            }
            shown = {name: views.as_json(name, form, section) for name, section in found.items()}
        return {"sections": shown, "pictures": pictures}

    @app.post("/download/<name>.<any(csv, pdf):ending>")
    def download(name: str, ending: str) -> flask.Response:
        with state.turn() as report:
            form, upload = _asked()
            found = state.sections(form, upload, report)
            if ending == "csv" and name in found and found[name].records:
                return flask.Response(views.as_csv(found[name]), mimetype="text/csv")
            if ending == "pdf" and (rows := _pictured(found).get(name)):
                picture = views.as_pdf(rows, form.of_ber and name == "curves")
                return flask.Response(picture, mimetype="application/pdf")
        flask.abort(404)

    @app.post("/simulate")
    def start() -> dict[str, Any]:
        with state.turn() as report:
            form, _ = _asked()
            rows = state.curves(form, report).records
            deep = {row.x for row in rows if row.log10_fer < DEEPEST}
            chosen = list(dict.fromkeys(row.x for row in rows if row.x not in deep))
            state.stop()
            state.run = Run(form, form.points() or chosen[::2])
        return status()

    @app.post("/stop")
    def stop() -> dict[str, Any]:
        state.stop()
        return status()

    @app.get("/status")
    def status() -> dict[str, Any]:
        run = state.run
        running = run is not None and run.thread.is_alive()
        return {
            "running": running,
            "status": run and run.status,
            "points": run and len(run.records),
        }

    return app


def listening(port: int) -> BaseWSGIServer:
    """A server on the loopback address, yet to serve; port 0 is any that is free."""
    try:
        # werkzeug would end the process itself, with its own words, if the port were taken.
        with socket.create_server((LOOPBACK, port)) as own:
            return make_server(LOOPBACK, port, application(), threaded=True, fd=own.fileno())
    except OSError as error:
        reason = str(error.strerror).partition(" (")[0].lower()
        raise InputError(f"cannot listen on port {port}: {reason}; give another --port") from None
