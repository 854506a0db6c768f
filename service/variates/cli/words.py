"""Reading a command line: options that all commands share, KEY=VALUE words, and where the work is done."""

import re
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias, cast

import typer
from typer.core import TyperCommand

import variates
from variates.errors import InvalidRequest, nearest, quoted
from variates.runtime.lock import load

if TYPE_CHECKING:
    from variates.client import Client

Pairs: TypeAlias = list[tuple[str, str]]
Distribution = Annotated[str, typer.Argument(metavar="DISTRIBUTION", help="A name from `variates list`.")]
Words = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[KEY=VALUE]...", help="Parameters, and any other field as in a query: truncate.lower=0."
    ),
]
Size = Annotated[str | None, typer.Option("-n", "--n", metavar="N", help="The number of draws.")]
Seed = Annotated[str | None, typer.Option(help="An integer or any text.")]
Method = Annotated[str | None, typer.Option(help="A method's name, or inverse, rejection or transform.")]
Technique = Annotated[
    str | None,
    typer.Option(
        help="plain, antithetic, sobol, stratified, control_variate (add control=FORMULA) or importance "
        "(add proposal=LAW)."
    ),
]
Generator = Annotated[str | None, typer.Option(help="pcg64, r, numpy_legacy, python or lcg.")]
Format = Annotated[str | None, typer.Option(help="table or json. Default: json for a file, else table.")]
Output = Annotated[Path | None, typer.Option("--output", "-o", help="Write to this file.")]
Figure = Annotated[Path | None, typer.Option("--plot", help="Also draw a figure, as .svg, .png or .pdf.")]
Kind = Annotated[str, typer.Option(help="The figure: histogram, qq, ecdf, rejection or inversion.")]
Url = Annotated[
    str | None, typer.Option(envvar="VARIATES_URL", help="Ask this server, and not this process.")
]
ApiKey = Annotated[
    str | None, typer.Option(envvar="VARIATES_API_KEY", help="The server's key; or set VARIATES_API_KEY.")
]
Python = Annotated[
    str | None, typer.Option(help="The Python that runs scripts. Default: the one that runs this.")
]
NoSandbox = Annotated[
    bool, typer.Option("--no-sandbox", help="Run code unconfined. It can then do all that you can.")
]


def running_code(python: str | None, no_sandbox: bool) -> AbstractContextManager[None]:
    changes = ({"python": python} if python else {}) | ({"sandbox": "none"} if no_sandbox else {})
    allowed: AbstractContextManager[None] = load("variates.runtime.work").locally(**changes)
    return allowed


class Command(TyperCommand):
    """Tells `--mean 5` to be `mean=5`, and lets `-inf,0` and `-log(x)` pass for the words that they are."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        valued = {name: not getattr(p, "is_flag", False) for p in self.get_params(ctx) for name in p.opts}
        options: list[str] = []
        words: list[str] = []
        rest = iter(args)
        for word in rest:
            name, equals, value = word.partition("=")
            if word == "--":
                words += rest
            elif name in valued or re.fullmatch(r"-n[0-9].*|-o[\w./].*", word):
                takes_value = valued.get(word, False) and (following := next(rest, None)) is not None
                options += [word, cast(str, following)] if takes_value else [word]
            elif word.startswith("--"):
                meant = nearest(name[2:], [option.lstrip("-") for option in valued if option[:2] == "--"])
                pair = f"{name[2:].replace('-', '_')}={value if equals else next(rest, 'VALUE')}"
                offer = f"Did you mean --{meant}? " if meant else ""
                raise InvalidRequest(
                    f"There is no option {quoted(name)}. {offer}For a parameter or field, write {pair}."
                )
            else:
                words.append(word)
        return super().parse_args(ctx, [*options, *(["--", *words] if words else [])])


def pairs_of(words: list[str] | None, options: Mapping[str, object]) -> Pairs:
    for word in words or ():
        if "=" not in word:
            raise InvalidRequest(
                f"{quoted(word)} is not of the form key=value. Write, for example, shape=10."
            )
    given = [word.partition("=")[::2] for word in words or ()]
    return given + [(key, str(value)) for key, value in options.items() if value is not None]


@contextmanager
def open_door(url: str | None, api_key: str | None) -> Iterator["Client"]:
    """A server's client, or else the package itself, which has the same functions."""
    if not url:
        yield cast("Client", variates)
        return
    if not re.fullmatch(r"https?://(\[[0-9a-fA-F:]+\]|[^\s/:\[]+)(:\d{1,5})?(/\S*)?", url):
        raise InvalidRequest(f"{quoted(url)} is not a server's address. Write it as http://host:port.")
    with variates.Client(url, api_key=api_key, retries=3) as client:
        yield client
