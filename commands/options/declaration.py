"""How options are declared: singly, in groups, and as a catalogue lists them."""

import dataclasses
import functools
import inspect
import typing
import warnings
from collections.abc import Callable, Iterable
from typing import Annotated, Any, NamedTuple

import typer

from .. import parsing

Texts = list[str] | None  # those of an option that may repeat


class Option(NamedTuple):
    """It annotates a parameter. One whose type is no list takes one value, through `parse`."""

    flags: tuple[str, ...]
    help: str
    metavar: str | None
    panel: str | None
    parse: Callable[[str], Any] = str
    completions: tuple[str, ...] = ()


def option(flags: str, help: str, metavar: str, panel: str | None = None) -> Option:
    """An option that takes a value."""
    return Option(tuple(flags.split()), help, metavar, panel)


def flag(name: str, help: str, panel: str | None = None) -> Option:
    """An option that takes none."""
    return Option((name,), help, None, panel)


def choice(name: str, names: Iterable[str], help: str, panel: str | None = None) -> Option:
    """An option that takes one of some names, which the shell can complete."""
    listed = tuple(names)
    return Option(
        (name,),
        f"{help}: {', '.join(listed[:-1])} or {listed[-1]}.",
        "NAME",
        panel,
        completions=listed,
    )


def integer(name: str, help: str, panel: str | None = None, metavar: str = "COUNT") -> Option:
    """An option that takes a whole number."""
    return Option((name,), help, metavar, panel, functools.partial(parsing.whole, name))


class Argument(NamedTuple):
    """It annotates a parameter that is given by its place."""

    metavar: str
    help: str


Build = Callable[[dict[str, Any]], Any]  # makes one argument from all that typer has read


def for_typer(command: Callable[..., int]) -> Callable[..., int]:
    """The command with one flat list of options, which is all that typer understands.

    A dataclass parameter stands for its fields, and a dict for the options that annotate it.
    """
    flat: list[inspect.Parameter] = []
    build = _call(command, flat)

    @functools.wraps(command)
    def run(help: bool, **values: Any) -> int:
        return int(build(values))

    # typer's own tables would show Python's types beside the arguments, and beside --help.
    told = [typing.get_args(each.annotation)[1] for each in flat]
    summary, _, rest = inspect.cleandoc(command.__doc__ or "").partition("\n\n")
    arguments = [each.help for each in told if isinstance(each, typer.models.ArgumentInfo)]
    run.__doc__ = "\n\n".join([summary, *filter(None, arguments), rest])
    flat.append(inspect.Parameter("help", _KEYWORD, default=False, annotation=Help))
    run.__dict__["__signature__"] = inspect.Signature(flat)
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return run


def _help(context: typer.Context, asked: bool) -> None:
    if asked:
        print(context.get_help())
        raise typer.Exit


_KEYWORD = inspect.Parameter.KEYWORD_ONLY
Help = Annotated[
    bool,
    typer.Option("--help", "-h", help="Show this help.", metavar="", callback=_help, is_eager=True),
]


def _call(function: Callable[..., Any], flat: list[inspect.Parameter]) -> Build:
    parts = {
        name: _argument(name, parameter.annotation, parameter.default, flat)
        for name, parameter in inspect.signature(function).parameters.items()
    }
    return lambda values: function(**{name: build(values) for name, build in parts.items()})


def _argument(name: str, annotation: Any, default: Any, flat: list[inspect.Parameter]) -> Build:
    if isinstance(annotation, type) and dataclasses.is_dataclass(annotation):
        return _call(annotation, flat)
    kind, declared = typing.get_args(annotation)
    if isinstance(declared, dict):
        parts = {key: _argument(key, Annotated[pair], None, flat) for key, pair in declared.items()}
        return lambda values: {key: build(values) for key, build in parts.items()}
    single = isinstance(declared, Option) and kind not in (bool, list[str] | None)
    if isinstance(declared, Option):
        # typer keeps the last of an option's values in silence, so all are shown to it as lists.
        annotation = Annotated[
            bool if kind is bool else list[str] | None, _shown(declared, default)
        ]
    else:
        hidden = typer.Argument(metavar=declared.metavar, help=declared.help, hidden=True)
        annotation = Annotated[kind, hidden]
    shown_default = False if kind is bool else None if single else default
    flat.append(inspect.Parameter(name, _KEYWORD, default=shown_default, annotation=annotation))
    return lambda values: _last(declared, values[name], default) if single else values[name]


def _shown(declared: Option, default: Any) -> Any:
    usual = "" if default is None or default is False else f" The default is {default}."
    return typer.Option(
        *declared.flags,
        help=declared.help + usual,
        metavar=declared.metavar or "",
        rich_help_panel=declared.panel,
        show_default=False,
        autocompletion=(lambda: declared.completions) if declared.completions else None,
    )


def _last(declared: Option, texts: list[str] | None, default: Any) -> Any:
    if not texts:
        return default
    values = [declared.parse(text) for text in texts]
    dropped = [text for text, value in zip(texts, values, strict=True) if value != values[-1]]
    if dropped:
        used = f"{texts[-1]} is used, and not {', '.join(dropped)}"
        warnings.warn(f"{declared.flags[0]} takes one value: {used}", stacklevel=1)
    return values[-1]
