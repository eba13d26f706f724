"""The command line: registers the commands, and turns errors into one line each."""

import importlib
import io
import logging
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated

import typer

from rsbounds import __version__
from rsbounds.commands.messages import one_line
from rsbounds.commands.options.declaration import Help, for_typer
from rsbounds.model.errors import BAD_INPUT, InputError
from rsbounds.model.progress import INTERRUPTED

COMMANDS = "explore region radius bound simulate compare encode decode figures verify merge"


def _version(asked: bool) -> None:
    if asked:
        print(f"rsbounds {__version__}")
        raise typer.Exit


def _about(
    version: Annotated[
        bool,
        typer.Option(
            "--version", help="Show the version.", metavar="", callback=_version, is_eager=True
        ),
    ] = False,
    help: Help = False,
) -> None:
    """What soft decoding of a Reed-Solomon code buys.

    Example: rsbounds bound 255 239

    Each command has its own --help.
    """


def _application(first_argument: str) -> typer.Typer:
    """With only the command that is asked for, if any: a quick query should not pay for all."""
    app = typer.Typer(callback=_about, context_settings={"help_option_names": []})
    for name in [first_argument] if first_argument in COMMANDS.split() else COMMANDS.split():
        home = "rsbounds" if name == "explore" else "rsbounds.commands"
        app.command(name)(for_typer(importlib.import_module(f"{home}.{name}").run))
    return app


def _say(kind: str, message: object) -> None:
    print(one_line(kind, message), file=sys.stderr)


def run(arguments: Sequence[str]) -> int:
    """Run one command; its exit status."""
    command = typer.main.get_command(_application(arguments[0] if arguments else ""))
    try:
        with warnings.catch_warnings(record=True) as caught:
            status = command.main(list(arguments) or ["--help"], "rsbounds", standalone_mode=False)
        sys.stdout.flush()
    except InputError as error:
        _say("error", error)
    except typer.TyperException as error:
        _say("error", f"{error.format_message()} (see --help)")
    except OSError as error:
        _say("error", f"{error.strerror or error}: check the files, and the room on the disk")
    else:
        for warning in caught:  # a refusal stays one line
            _say("warning", warning.message)
        return int(status or 0)
    return BAD_INPUT


def main() -> None:
    """The entry point."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a narrow code page must not lose a result
    logging.disable()  # a cluster's fault gets one line of ours, in place of Dask's tracebacks
    try:
        status = run(sys.argv[1:])
    except KeyboardInterrupt:
        status = INTERRUPTED
    if status == INTERRUPTED:  # do not wait for threads that are still in a long frame
        sys.stdout.flush()
        os._exit(status)
    sys.exit(status)


if __name__ == "__main__":
    main()
