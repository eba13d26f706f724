"""This module defines the web page's routes, and serves them only to browsers on this machine."""

import ipaddress
import re
import socket

import flask
from werkzeug.exceptions import HTTPException
from werkzeug.serving import BaseWSGIServer, WSGIRequestHandler, make_server

from ..model.errors import InputError, one_of
from ..model.progress import Progress
from . import pictures, tables
from .controls import page_html
from .form import Form
from .messages import Message, collecting_warnings, error_message
from .state import ServerState, Superseded
from .uploads import FILE_KINDS, UPLOAD_BYTES

LOOPBACK = "127.0.0.1"
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
FORM_BYTES = 2**20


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
    than the request's own is another site. A link there may open the page itself, which holds no
    results, and which the other site cannot read.
    """
    request = flask.request
    same_origin = request.headers.get("Origin") in (None, f"http://{request.host}")
    allowed_site = request.headers.get("Sec-Fetch-Site") in (None, "none", "same-origin")
    opens_page = request.path == "/" and request.headers.get("Sec-Fetch-Dest") == "document"
    if not (_is_loopback(request.host) and same_origin and (allowed_site or opens_page)):
        flask.abort(403)


def _refusal(error: HTTPException) -> tuple[dict[str, str], int]:
    return Message("error", f"error: {error.name.lower()}")._asdict(), error.code or 500


def application() -> flask.Flask:
    """Return the Flask application that serves the web page, with no results and no files."""
    app, state = flask.Flask(__name__), ServerState()
    app.config["MAX_CONTENT_LENGTH"] = FORM_BYTES
    app.before_request(_refuse_other_sites)
    app.register_error_handler(InputError, lambda error: (error_message(error)._asdict(), 422))
    app.register_error_handler(Superseded, lambda _: (Message("note", "Stopped.")._asdict(), 409))
    app.register_error_handler(HTTPException, _refusal)
    app.get("/")(page_html)

    @app.after_request
    def restrict(response: flask.Response) -> flask.Response:
        response.headers.update(_HEADERS)
        return response

    def read_form() -> Form:
        body = flask.request.get_json()
        if not isinstance(body, dict) or not isinstance(body.get("fields"), dict):
            flask.abort(400)
        with collecting_warnings():  # each section gives its own warnings again
            return Form(body["fields"], state.uploads)

    @app.post("/view")
    def view() -> dict[str, object]:
        with state.exclusive_access(is_view=True) as report:
            form = read_form()
            found = state.sections(form, report)
            report(Progress("drawing"))
            drawn = {
                name: pictures.as_picture(plot, flask.request.args.get(name, 6.0, float))
                for name, plot in pictures.plots(found, form, state.uploads).items()
            }
        return {"sections": tables.as_json(found, form, state.uploads), "pictures": drawn}

    @app.post("/download/<name>.<any(csv, pdf):ending>")
    def download(name: str, ending: str) -> flask.Response:
        with state.exclusive_access() as report:
            form = read_form()
            found = state.sections(form, report)
            if ending == "csv" and name in found and found[name].records:
                return flask.Response(tables.as_csv(found[name]), mimetype="text/csv")
            if ending == "pdf" and (plot := pictures.plots(found, form, state.uploads).get(name)):
                return flask.Response(pictures.as_pdf(plot), mimetype="application/pdf")
        flask.abort(404)

    @app.post("/files")
    def upload() -> dict[str, str]:
        request = flask.request
        request.max_content_length = UPLOAD_BYTES
        kind = (
            one_of("kind", request.args["kind"], FILE_KINDS) if request.args.get("kind") else None
        )
        added = state.uploads.add(request.args["name"], request.stream, kind)
        return {"key": added.key, "kind": added.kind}

    @app.post("/start/<any(simulation, choice):job>")
    def start(job: str) -> dict[str, object]:
        with state.exclusive_access() as report:
            (state.simulate if job == "simulation" else state.choose)(read_form(), report)
        return status()

    @app.post("/stop/<name>")
    def stop(name: str) -> dict[str, object]:
        if name == "view":
            state.stop_calculating()
        elif job := state.jobs.get(name):
            job.stop()
        return status()

    @app.post("/remove/<name>")
    def remove(name: str) -> dict[str, object]:
        state.remove(name)
        return status()

    @app.get("/status")
    def status() -> dict[str, object]:
        return {
            "task": state.task,
            "files": [
                {"key": each.key, "name": each.name, "kind": each.kind}
                for each in state.uploads.all()
            ],
            "jobs": [
                {
                    "name": name,
                    "running": job.running,
                    "status": job.status,
                    "rows": len(job.section.records),
                }
                for name, job in state.jobs.copy().items()
            ],
        }

    return app


class _QuietHandler(WSGIRequestHandler):
    """A request handler that prints no line for each request, since the page polls for progress."""

    def log_request(self, code: int | str = "-", size: int | str = "-") -> None:
        """Print nothing."""


def bind_server(port: int) -> BaseWSGIServer:
    """Return a server that is bound to the loopback address, but is not yet serving.

    Port 0 selects any free port.
    """
    try:
        # werkzeug would end the process itself, with its own message, if the port were taken.
        with socket.create_server((LOOPBACK, port)) as bound_socket:
            return make_server(
                LOOPBACK,
                port,
                application(),
                threaded=True,
                request_handler=_QuietHandler,
                fd=bound_socket.fileno(),
            )
    except OSError as error:
        reason = str(error.strerror).partition(" (")[0].lower()
        raise InputError(f"cannot listen on port {port}: {reason}; give another --port") from None
