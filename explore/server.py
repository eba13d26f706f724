"""This module defines the web page's routes, and serves them only to browsers on this machine."""

import base64
import contextlib
import functools
import ipaddress
import re
import socket
import threading
from collections.abc import Callable, Iterator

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
from ..results.rates import Bound
from . import sections, views
from .form import Form
from .runs import BackgroundSimulation
from .sections import PageRecord, Section, capture_messages

LOOPBACK = "127.0.0.1"
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
CACHED_SECTIONS = 64
MIN_LOG10_FER = -16  # points with a lower FER are simulated only if the user gives them


class _Superseded(Exception):
    """This exception abandons the work for an HTTP request, since a later request replaced it."""


class ServerState:
    """What the web server keeps between requests: recent results, and a single simulation."""

    def __init__(self) -> None:
        self.cache: dict[object, Section] = {}
        self.run: BackgroundSimulation | None = None
        self.latest, self.lock = object(), threading.Lock()

    @contextlib.contextmanager
    def exclusive_access(self) -> Iterator[Report]:
        """Let one HTTP request run at a time: matplotlib and warnings are not thread-safe.

        The progress callback that is yielded ends the request if a later request has arrived.
        """
        self.latest = this_request = object()

        def report(_: Progress) -> None:
            if self.latest is not this_request:
                raise _Superseded

        with self.lock:
            yield report

    def _cached(self, key: object, make: Callable[[], Section]) -> Section:
        if key not in self.cache:
            self.cache[key] = capture_messages(make)
            if len(self.cache) > CACHED_SECTIONS:
                del self.cache[next(iter(self.cache))]
        return self.cache[key]

    def curves(self, form: Form, report: Report) -> Section:
        """Return the calculated error-rate curves for the web form, cached if possible."""
        return self._cached(form.key, lambda: sections.curves(form, report))

    def sections(
        self, form: Form, upload: dict[str, str] | None, report: Report
    ) -> dict[str, Section]:
        """Return all the web page's results for its form and uploaded file, by section name."""
        gains = functools.partial(sections.gains, form, report)
        found = {
            "curves": self.curves(form, report),
            "gains": self._cached((form.key, form.fields.get("target")), gains),
            "region": capture_messages(lambda: sections.regions(form)),
            "simulated": self.run.section() if self.is_simulating(form) and self.run else Section(),
            "measured": Section(),
        }
        if upload:
            make = functools.partial(sections.measured, form, upload, report)
            found["measured"] = self._cached((form.key, *upload.items()), make)
        return found

    def is_simulating(self, form: Form) -> bool:
        """Return whether the current simulation has the web form's code, channel and decoders."""
        return self.run is not None and self.run.form.key == form.key

    def stop(self) -> None:
        """Ask the current simulation, if there is one, to stop after the batch in progress."""
        if self.run:
            self.run.stopped.set()


def _read_request() -> tuple[Form, dict[str, str] | None]:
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


def _plotted_records(found: dict[str, Section]) -> dict[str, list[PageRecord]]:
    rates = [row for name in ("curves", "simulated", "measured") for row in found[name].records]
    return {"curves": rates, "region": list(found["region"].records)}


def _is_loopback(host: str) -> bool:
    """Return whether an HTTP host is localhost or a loopback address, with any port or none."""
    name = re.sub(r":[0-9]+$", "", host).lower()
    try:
        return name in ("localhost", "[::1]") or ipaddress.IPv4Address(name).is_loopback
    except ValueError:
        return False


def _refuse_other_sites() -> None:
    """Refuse an HTTP request from another site, even if its name resolves to this machine.

    The port may differ from the server's, as it does through an SSH tunnel. A page at another port
    than the request's own is another site.
    """
    request = flask.request
    same_origin = request.headers.get("Origin") in (None, f"http://{request.host}")
    allowed_site = request.headers.get("Sec-Fetch-Site") in (None, "none", "same-origin")
    if not (_is_loopback(request.host) and same_origin and allowed_site):
        flask.abort(403)


def application() -> flask.Flask:
    """Return the Flask application that serves the web page, with empty caches."""
    app, state = flask.Flask(__name__), ServerState()
    app.config["MAX_CONTENT_LENGTH"] = 2 * limits.CURVE_BYTES
    app.before_request(_refuse_other_sites)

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
    def view() -> dict[str, object]:
        with state.exclusive_access() as report:
            form, upload = _read_request()
            if not state.is_simulating(form):
                state.stop()
            found, width = (
                state.sections(form, upload, report),
                flask.request.args.get("width", 6.0, float),
            )
            report(Progress("drawing"))
            pictures = {
                name: views.as_picture(rows, form.of_ber and name == "curves", width)
                for name, rows in _plotted_records(found).items()
                if rows
            }
            shown = {name: views.as_json(name, form, section) for name, section in found.items()}
        return {"sections": shown, "pictures": pictures}

    @app.post("/download/<name>.<any(csv, pdf):ending>")
    def download(name: str, ending: str) -> flask.Response:
        with state.exclusive_access() as report:
            form, upload = _read_request()
            found = state.sections(form, upload, report)
            if ending == "csv" and name in found and found[name].records:
                return flask.Response(views.as_csv(found[name]), mimetype="text/csv")
            if ending == "pdf" and (rows := _plotted_records(found).get(name)):
                picture = views.as_pdf(rows, form.of_ber and name == "curves")
                return flask.Response(picture, mimetype="application/pdf")
        flask.abort(404)

    @app.post("/simulate")
    def start() -> dict[str, object]:
        with state.exclusive_access() as report:
            form, _ = _read_request()
            rows = state.curves(form, report).records_of(Bound)
            too_rare = {row.x for row in rows if row.log10_fer < MIN_LOG10_FER}
            chosen = list(dict.fromkeys(row.x for row in rows if row.x not in too_rare))
            state.stop()
            state.run = BackgroundSimulation(form, form.points() or chosen[::2])
        return status()

    @app.post("/stop")
    def stop() -> dict[str, object]:
        state.stop()
        return status()

    @app.get("/status")
    def status() -> dict[str, object]:
        run = state.run
        running = run is not None and run.thread.is_alive()
        return {
            "running": running,
            "status": run and run.status,
            "points": run and len(run.records),
        }

    return app


def bind_server(port: int) -> BaseWSGIServer:
    """Return a server that is bound to the loopback address, but is not yet serving.

    Port 0 selects any free port.
    """
    try:
        # werkzeug would end the process itself, with its own message, if the port were taken.
        with socket.create_server((LOOPBACK, port)) as bound_socket:
            return make_server(
                LOOPBACK, port, application(), threaded=True, fd=bound_socket.fileno()
            )
    except OSError as error:
        reason = str(error.strerror).partition(" (")[0].lower()
        raise InputError(f"cannot listen on port {port}: {reason}; give another --port") from None
