"""The `variates` command. Each subcommand imports its work when it runs, so that --help is quick."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer

from variates import __version__
from variates.errors import BodyTooLarge, InvalidRequest, NotFound, VariatesError, quoted

FAILED_GRADE, BAD_INPUT, SERVER_TROUBLE = 1, 2, 3

app = typer.Typer(
    help="Random variates, with the method, the statistics and the theory beside them.",
    epilog="Exit codes: 0 done, 1 a graded sample failed, 2 bad input, 3 trouble with the server.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
Distribution = Annotated[str, typer.Argument(metavar="DISTRIBUTION", help="A name from `variates list`.")]
Words = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[KEY=VALUE]...", help="Parameters, and any other field as in a query: truncate.lower=0."
    ),
]
Seed = Annotated[str | None, typer.Option(help="An integer or any text.")]
Method = Annotated[str | None, typer.Option(help="A method's name, or inverse, rejection or transform.")]
Generator = Annotated[str | None, typer.Option(help="pcg64, r, numpy_legacy or python.")]
Output = Annotated[Path | None, typer.Option("--output", "-o", help="Write to this file.")]
Url = Annotated[
    str | None, typer.Option(envvar="VARIATES_URL", help="Ask this server, and not this process.")
]
ApiKey = Annotated[
    str | None, typer.Option(envvar="VARIATES_API_KEY", help="The server's key; or set VARIATES_API_KEY.")
]


def _pairs(words: list[str] | None, options: Mapping[str, object]) -> list[tuple[str, str]]:
    for word in words or ():
        if "=" not in word:
            raise InvalidRequest(
                f"{quoted(word)} is not of the form key=value. Write, for example, shape=10."
            )
    given = [(word.partition("=")[0], word.partition("=")[2]) for word in words or ()]
    return given + [(key, str(value)) for key, value in options.items() if value is not None]


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"variates {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command()
def serve(
    host: str = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535)] = 8000,
    workers: Annotated[int, typer.Option(min=1, help="Processes; one for each core.")] = 1,
) -> None:
    """Start the HTTP service. Its limits are the VARIATES_* environment variables."""
    from variates.api.server import serve

    serve(host, port, workers)


@app.command()
def sample(
    distribution: Distribution,
    words: Words = None,
    n: Annotated[
        str | None, typer.Option("-n", "--n", metavar="N", help="The number of draws; 100 by default.")
    ] = None,
    seed: Seed = None,
    method: Method = None,
    generator: Generator = None,
    format: Annotated[
        str | None,
        typer.Option(help="table, json, csv, ndjson or npy. Default: by the file's ending, else table."),
    ] = None,
    output: Output = None,
    plot: Annotated[Path | None, typer.Option(help="Also draw a figure, as .svg, .png or .pdf.")] = None,
    kind: Annotated[
        str, typer.Option(help="The figure: histogram, qq, ecdf, rejection or inversion.")
    ] = "histogram",
    url: Url = None,
    api_key: ApiKey = None,
) -> None:
    """Draw a sample: variates sample gamma shape=10 rate=4 -n 7500 --seed 1"""
    from variates.cli.backends import open_backend
    from variates.cli.sampling import run_sample

    pairs = _pairs(words, {"n": n, "seed": seed, "method": method, "generator": generator})
    with open_backend(url, api_key) as backend:
        run_sample(backend, distribution, pairs, format, output, (plot, kind) if plot else None)


@app.command()
def grade(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The student's draws; - for standard input.")],
    distribution: Distribution,
    words: Words = None,
    expect_n: Annotated[
        str | None, typer.Option("--expect-n", "-n", metavar="N", help="The number of draws asked for.")
    ] = None,
    alpha: Annotated[
        float | None, typer.Option(help="The chance of failing a right answer; 0.001 by default.")
    ] = None,
    column: Annotated[str | None, typer.Option(help="The column's name, or its number from 1.")] = None,
    seed: Annotated[str | None, typer.Option(help="Replay this seed, draw for draw.")] = None,
    method: Method = None,
    generator: Generator = None,
    points: Annotated[float | None, typer.Option(help="The full score on a platform.")] = None,
    format: Annotated[
        str | None,
        typer.Option(
            help="table, json, gradescope or prairielearn. Default: table on a terminal, else json."
        ),
    ] = None,
    output: Output = None,
    url: Url = None,
    api_key: ApiKey = None,
) -> None:
    """Grade a file: variates grade draws.csv gamma shape=10 rate=4 --format gradescope

    A platform's format exits with 0 whenever it was written, since the verdict is inside it.
    """
    from variates.cli.backends import open_backend
    from variates.cli.grading import run_grade

    replay = {"replay.seed": seed, "replay.method": method, "replay.generator": generator}
    pairs = _pairs(words, {"expect_n": expect_n, "alpha": alpha, "column": column, "points": points} | replay)
    with open_backend(url, api_key) as backend:
        if not run_grade(backend, file, distribution, pairs, format, output):
            raise typer.Exit(FAILED_GRADE)


@app.command("list")
def list_laws(
    name: Annotated[
        str | None, typer.Argument(metavar="[DISTRIBUTION]", help="Describe this one in full.")
    ] = None,
    url: Url = None,
    api_key: ApiKey = None,
) -> None:
    """List the distributions, with their parameters and methods."""
    from variates.cli.backends import open_backend
    from variates.cli.tables import catalogue_text, law_text

    with open_backend(url, api_key) as backend:
        typer.echo(law_text(backend.law(name)) if name else catalogue_text(backend.catalogue()), nl=False)


@app.command("compile")
def compile_kernels() -> None:
    """Compile every method now, so that no request waits for it. For images and read-only installs."""
    from variates.cli.output import progress
    from variates.compiler.cache import cache_directory
    from variates.distributions.catalogue import all_laws
    from variates.sampling.warming import warm_law

    with progress("Compiling", len(all_laws())) as advance:
        for law in all_laws().values():
            warm_law(law)
            advance(1)
    typer.echo(f"The kernels are in {cache_directory()}.")


def main() -> None:
    try:
        app()
    except VariatesError as error:
        typer.echo(f"variates: {error.detail}", err=True)
        sys.exit(BAD_INPUT if isinstance(error, InvalidRequest | NotFound | BodyTooLarge) else SERVER_TROUBLE)
