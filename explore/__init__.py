"""The command `rsbounds explore` serves a local web page.

The page parses its input as the commands do, and calls the same public functions.
"""

import importlib.util
import webbrowser
from typing import Annotated

from ..commands.options.declaration import flag, integer
from ..commands.progress import announcing_compilation
from ..model.errors import InputError, whole_number
from ..model.progress import INTERRUPTED


def run(
    port: Annotated[
        int | None,
        integer("--port", "Listen on this port. The default is any free port.", metavar="NUMBER"),
    ] = None,
    no_browser: Annotated[
        bool, flag("--no-browser", "Print the page's address without opening a browser.")
    ] = False,
) -> int:
    """Open a web page on which to choose a code, and see the code's region, curves and gains.

    The page is served to this machine only, and loads nothing from the network. Ctrl-C stops the
    server.

    Example: rsbounds explore
    """
    port = whole_number("port", port or 0, 0, 65535)
    if importlib.util.find_spec("flask") is None:
        raise InputError(
            'the page needs Flask: in a clone of the repository, run pip install ".[explore]"'
        )
    from .server import bind_server

    server = bind_server(port)
    address = f"http://{server.host}:{server.port}/"
    print(f"The page is at {address}\nPress Ctrl-C to stop the server.", flush=True)
    if not no_browser:
        webbrowser.open(address)
    with announcing_compilation():
        server.serve_forever()  # until Ctrl-C
    return INTERRUPTED
