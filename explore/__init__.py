"""`rsbounds explore`: a local page. It reads input as the commands do, and calls the public API."""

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
        integer("--port", "Listen on this port. The default is any free one.", metavar="NUMBER"),
    ] = None,
    no_browser: Annotated[bool, flag("--no-browser", "Only print the page's address.")] = False,
) -> int:
    """Open a page on which to choose a code, and see its region, curves and gains.

    The page is for this machine alone, and loads nothing from the network. Ctrl-C ends it.

    Example: rsbounds explore
    """
    port = whole_number("port", port or 0, 0, 65535)
    if importlib.util.find_spec("flask") is None:
        raise InputError('the page needs the extra explore: in a clone, pip install ".[explore]"')
    from .server import listening

    server = listening(port)
    address = f"http://{server.host}:{server.port}/"
    print(f"The page is at {address}\nPress Ctrl-C to end it.", flush=True)
    if not no_browser:
        webbrowser.open(address)
    with announcing_compilation():
        server.serve_forever()  # until Ctrl-C
    return INTERRUPTED
