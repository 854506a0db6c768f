"""The `variates` command. Each subcommand imports its work when it runs, so that --help is quick."""

import io
import os
import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

from variates import __version__
from variates.cli.words import (
    ApiKey,
    Command,
    Distribution,
    Figure,
    Format,
    Generator,
    Kind,
    Method,
    NoSandbox,
    Output,
    Python,
    Seed,
    Size,
    Technique,
    Url,
    Words,
    open_door,
    pairs_of,
    running_code,
)
from variates.errors import BodyTooLarge, InvalidRequest, NotFound, VariatesError

FAILED_GRADE, BAD_INPUT, SERVER_TROUBLE = 1, 2, 3

app = typer.Typer(
    help="Random variates, with the method, the statistics and the theory beside them.",
    epilog="Exit codes: 0 done, 1 a graded sample failed, 2 bad input, 3 trouble with the server.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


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
    root_path: Annotated[
        str | None, typer.Option(help="The prefix under which a proxy serves us, as /variates.")
    ] = None,
    run_code: Annotated[
        bool, typer.Option("--run-code", help="Run callers' R and Python, in the sandbox.")
    ] = False,
) -> None:
    """Start the HTTP service. Its limits are the VARIATES_* environment variables."""
    # At once, since a container's first process would ignore a signal that it does not handle.
    signal.signal(signal.SIGTERM, lambda *_: os._exit(0))
    from variates.api.server import serve

    if root_path is not None:
        os.environ["VARIATES_ROOT_PATH"] = root_path
    if run_code:
        os.environ["VARIATES_RUN_CODE"] = "true"
    serve(host, port, workers)


@app.command(cls=Command)
def sample(
    distribution: Distribution,
    words: Words = None,
    n: Size = None,
    seed: Seed = None,
    method: Method = None,
    generator: Generator = None,
    format: Annotated[
        str | None,
        typer.Option(
            help="table, json, csv, ndjson, npy, parquet or arrow. Default: by the file's ending, else table."
        ),
    ] = None,
    output: Output = None,
    plot: Figure = None,
    kind: Kind = "histogram",
    url: Url = None,
    api_key: ApiKey = None,
) -> None:
    """Draw a sample: variates sample gamma shape=10 rate=4 -n 7500 --seed 1"""
    from variates.cli.sampling import run_sample

    pairs = pairs_of(words, {"n": n, "seed": seed, "method": method, "generator": generator})
    with open_door(url, api_key) as door:
        run_sample(door, distribution, pairs, format, output, (plot, kind) if plot else None)


@app.command(cls=Command)
def model(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A model's text or JSON; - for standard input.")
    ],
    words: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[KEY=VALUE]...", help="Other fields: constants.rate=2, offset=1000, quantiles=0.99."
        ),
    ] = None,
    n: Size = None,
    seed: Seed = None,
    design: Annotated[str | None, typer.Option(help="random, antithetic, latin_hypercube or sobol.")] = None,
    data: Annotated[Path | None, typer.Option(help="A CSV file of given columns.")] = None,
    format: Annotated[str | None, typer.Option(help="As for sample, but no npy.")] = None,
    output: Output = None,
    scheduler: Annotated[
        str | None, typer.Option(help="A Dask scheduler, whose workers write the folder -o.")
    ] = None,
    url: Url = None,
    api_key: ApiKey = None,
) -> None:
    """Draw a table of dependent inputs: variates model risk.txt -n 10000 --seed 1 -o risk.parquet"""
    from variates.cli.models import run_model

    pairs = pairs_of(words, {"n": n, "seed": seed, "design": design})
    with open_door(url, api_key) as door:
        run_model(door, file, pairs, format, output, data, scheduler)


@app.command(cls=Command)
def simulate(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="A script, an R Markdown file or a notebook; - for standard input."
        ),
    ],
    words: Annotated[
        list[str] | None,
        typer.Argument(metavar="[KEY=VALUE]...", help="Other fields: constants.rate=2, skip=10."),
    ] = None,
    result: Annotated[str | None, typer.Option(help="The variable that holds the draws.")] = None,
    target: Annotated[
        str | None, typer.Option(help="A law to compare with, in quotes: 'gamma shape=2'.")
    ] = None,
    n: Annotated[str | None, typer.Option("-n", "--n", metavar="N", help="The variable n.")] = None,
    seed: Seed = None,
    generator: Generator = None,
    format: Annotated[str | None, typer.Option(help="As for sample.")] = None,
    output: Output = None,
    plot: Figure = None,
    kind: Annotated[str, typer.Option(help="The figure: histogram, qq, ecdf or trace.")] = "histogram",
    engine: Annotated[
        str | None, typer.Option(help="builtin, which needs no R; or r or python, which run it for real.")
    ] = None,
    figures: Annotated[Path | None, typer.Option(help="A folder for the script's own figures.")] = None,
    python: Python = None,
    no_sandbox: NoSandbox = False,
    url: Url = None,
    api_key: ApiKey = None,
) -> None:
    """Run a script: variates simulate hw.R --result x --seed 1"""
    from variates.cli.sampling import run_simulate

    pairs = pairs_of(
        words,
        {"result": result, "target": target, "n": n, "seed": seed, "generator": generator, "engine": engine},
    )
    with open_door(url, api_key) as door, running_code(python, no_sandbox):
        run_simulate(door, file, pairs, format, output, (plot, kind) if plot else None, figures)


@app.command(cls=Command)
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
    lenient: Annotated[
        bool, typer.Option("--lenient", help="Pass any usual way of writing the method.")
    ] = False,
    solution: Annotated[
        Path | None,
        typer.Option(help="An R script: to replay, or to compare with if DISTRIBUTION is 'reference'."),
    ] = None,
    result: Annotated[str | None, typer.Option(help="The solution's variable that holds the draws.")] = None,
    design: Annotated[str | None, typer.Option(help="independent, unordered, balanced or chain.")] = None,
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
    from variates.cli.grading import run_grade, solution_fields

    replay = {"replay.seed": seed, "replay.method": method, "replay.generator": generator}
    replay |= {"replay.strict": "false" if lenient else None}
    replay |= solution_fields(solution, result, distribution == "reference", seed is not None)
    options = {"expect_n": expect_n, "alpha": alpha, "column": column, "points": points, "design": design}
    pairs = pairs_of(words, options | replay)
    with open_door(url, api_key) as door:
        if not run_grade(door, file, distribution, pairs, format, output):
            raise typer.Exit(FAILED_GRADE)


AssignmentFile = Annotated[Path, typer.Argument(metavar="ASSIGNMENT", help="The assignment's TOML file.")]
IdColumn = Annotated[str | None, typer.Option(help="The roster's column of ids, where that is unclear.")]


@app.command()
def mark(
    assignment: AssignmentFile,
    submissions: Annotated[Path, typer.Argument(metavar="SUBMISSIONS", help="A folder or a zip.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="For a class, a folder: marks by default. For one, a file."),
    ] = None,
    student: Annotated[str | None, typer.Option(help="SUBMISSIONS is this one student's own work.")] = None,
    format: Annotated[
        str | None, typer.Option(help="For one student: table, html, json, gradescope or prairielearn.")
    ] = None,
    roster: Annotated[
        Path | None, typer.Option(help="The site's gradebook, or a list of the class. It gives upload.csv.")
    ] = None,
    id_column: IdColumn = None,
    column: Annotated[
        str | None, typer.Option(help="The roster's column to fill, where that is unclear.")
    ] = None,
    overrides: Annotated[
        Path | None, typer.Option(help="Your own marks: a CSV file with id, exercise, points and comment.")
    ] = None,
    provisional: Annotated[
        bool, typer.Option("--provisional", help="Put marks that await a person in upload.csv too.")
    ] = False,
    reveal: Annotated[
        bool, typer.Option("--reveal", help="For one student: tell hidden cases and true values too.")
    ] = False,
    python: Python = None,
    no_sandbox: NoSandbox = False,
) -> None:
    """Mark a class: variates mark hw.toml export.zip --roster gradebook.csv -o marks"""
    from variates.assignments.course.classroom import Options
    from variates.cli.assignments import read_roster, run_class, run_one

    with running_code(python, no_sandbox):
        if student is None and format is None:
            listed = read_roster(roster, id_column) if roster else None
            options = Options(output or Path("marks"), listed, column, overrides, provisional)
            run_class(assignment, submissions, options)
        elif roster or overrides or column or provisional:
            raise InvalidRequest("A roster and overrides are for a class. Leave --student and --format out.")
        elif not run_one(assignment, submissions, student or "", format, output, reveal):
            raise typer.Exit(FAILED_GRADE)


@app.command()
def handout(assignment: AssignmentFile, output: Output = None) -> None:
    """Write a copy that students can check their work against. It holds no answers."""
    from variates.cli.assignments import run_handout

    run_handout(assignment, output)


@app.command()
def key(
    assignment: AssignmentFile,
    roster: Annotated[Path, typer.Argument(metavar="ROSTER", help="The site's gradebook, or a list of ids.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="A folder.")] = Path("key"),
    id_column: IdColumn = None,
) -> None:
    """Write each student's seed, and right answers for it."""
    from variates.cli.assignments import read_roster, run_key

    run_key(assignment, read_roster(roster, id_column), output)


@app.command()
def autograder(
    assignment: AssignmentFile,
    output: Annotated[Path, typer.Option("--output", "-o")] = Path("autograder.zip"),
    checkout: Annotated[
        Path | None, typer.Option(help="A clone of the project, if not run from one.")
    ] = None,
) -> None:
    """Build the zip that Gradescope takes."""
    from variates.cli.assignments import run_autograder

    run_autograder(assignment, checkout, output)


@app.command(cls=Command)
def evaluate(
    distribution: Distribution,
    words: Words = None,
    format: Format = None,
    output: Output = None,
    url: Url = None,
    api_key: ApiKey = None,
) -> None:
    """Give densities, probabilities and quantiles: variates evaluate normal cdf=1,2 quantile=0.975"""
    from variates.cli.analysis import run_evaluate

    with open_door(url, api_key) as door:
        run_evaluate(door, distribution, pairs_of(words, {}), format, output)


@app.command(cls=Command)
def integrate(
    function: Annotated[str, typer.Argument(metavar="FORMULA", help="In x, or in x1 … xk.")],
    words: Annotated[
        list[str],
        typer.Argument(metavar="LOWER,UPPER... [KEY=VALUE]...", help="The bounds of each variable."),
    ],
    n: Size = None,
    seed: Seed = None,
    technique: Technique = None,
    generator: Generator = None,
    format: Format = None,
    output: Output = None,
    url: Url = None,
    api_key: ApiKey = None,
) -> None:
    """Estimate an integral: variates integrate 'exp(-x^2)' 0,inf --seed 1"""
    from variates.cli.analysis import run_integrate

    options = {"n": n, "seed": seed, "technique": technique, "generator": generator}
    with open_door(url, api_key) as door:
        run_integrate(door, function, words, options, format, output)


@app.command(cls=Command)
def estimate(
    distribution: Distribution,
    words: Words = None,
    function: Annotated[str | None, typer.Option(help="The formula whose mean is wanted: 'x > 2'.")] = None,
    n: Size = None,
    seed: Seed = None,
    method: Method = None,
    technique: Technique = None,
    generator: Generator = None,
    format: Format = None,
    output: Output = None,
    url: Url = None,
    api_key: ApiKey = None,
) -> None:
    """Estimate a probability or an expectation: variates estimate normal --function 'x > 2'"""
    from variates.cli.analysis import run_estimate

    options = {"function": function, "n": n, "seed": seed, "method": method, "generator": generator}
    with open_door(url, api_key) as door:
        run_estimate(door, distribution, pairs_of(words, options | {"technique": technique}), format, output)


@app.command(cls=Command)
def fit(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The data; - for standard input.")],
    candidates: Annotated[
        list[str] | None, typer.Argument(metavar="[LAW]...", help="Names, or texts: 'gamma(shape = 2)'.")
    ] = None,
    column: Annotated[str | None, typer.Option(help="The column's name, or its number from 1.")] = None,
    decimal: Annotated[
        str | None, typer.Option(help="point or comma, where the file leaves it unclear.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The worksheet's name.")] = None,
    format: Format = None,
    output: Output = None,
    url: Url = None,
    api_key: ApiKey = None,
) -> None:
    """Fit laws to data: variates fit waits.csv gamma weibull"""
    from variates.cli.analysis import run_fit

    fields = {"candidates": candidates or None, "column": column, "decimal": decimal, "sheet": sheet}
    with open_door(url, api_key) as door:
        run_fit(door, file, fields, format, output)


@app.command(cls=Command)
def compare(
    a: Annotated[str, typer.Argument(metavar="A", help="A file of draws, or a law and its words in quotes.")],
    b: Annotated[str, typer.Argument(metavar="B", help="Likewise.")],
    format: Format = None,
    output: Output = None,
    url: Url = None,
    api_key: ApiKey = None,
) -> None:
    """Compare two samples: variates compare draws.csv 'gamma shape=10 rate=4 n=1000'"""
    from variates.cli.analysis import run_compare

    with open_door(url, api_key) as door:
        run_compare(door, a, b, format, output)


@app.command(cls=Command)
def plot(
    distribution: Distribution,
    output: Annotated[Path, typer.Option("--output", "-o", help="The figure's file: .svg, .png or .pdf.")],
    words: Words = None,
    kind: Annotated[str | None, typer.Option(help="histogram (the default), qq, ecdf and so on.")] = None,
    file: Annotated[Path | None, typer.Option(help="Your own draws, to show against the law.")] = None,
    n: Size = None,
    seed: Seed = None,
    method: Method = None,
    generator: Generator = None,
    url: Url = None,
    api_key: ApiKey = None,
) -> None:
    """Draw a figure: variates plot beta a=3 b=9 --kind rejection -o beta.png"""
    from variates.cli.analysis import run_plot

    options = {"kind": kind, "n": n, "seed": seed, "method": method, "generator": generator}
    with open_door(url, api_key) as door:
        run_plot(door, distribution, pairs_of(words, options), output, file)


@app.command("list")
def list_laws(
    name: Annotated[
        str | None, typer.Argument(metavar="[DISTRIBUTION]", help="Describe this one in full.")
    ] = None,
    url: Url = None,
    api_key: ApiKey = None,
) -> None:
    """List the distributions, with their parameters and methods."""
    from variates.cli.tables import catalogue_text, law_text, scipy_text

    if name == "scipy":
        return typer.echo(scipy_text(), nl=False)
    with open_door(url, api_key) as door:
        laws = [law.model_dump() for law in ([door.describe(name)] if name else door.catalogue())]
    typer.echo(law_text(laws[0]) if name else catalogue_text(laws), nl=False)


@app.command("compile")
def compile_kernels() -> None:
    """Compile every method now, so that no request waits for it. For images and read-only installs."""
    from variates.cli.output import progress
    from variates.compiler.cache import cache_directory, failures
    from variates.distributions.catalogue import all_laws
    from variates.local.warming import warm_law, warm_operations

    with progress("Compiling", len(all_laws())) as advance:
        for law in all_laws().values():
            warm_law(law)
            advance(1)
        warm_operations()
    if failures:
        raise InvalidRequest(
            f"No kernel could be saved in {cache_directory()}: {failures[-1].strerror}. "
            "Set VARIATES_CACHE_DIR to a folder that can be written."
        )
    typer.echo(f"The kernels are in {cache_directory()}.")


def main() -> None:
    # Windows gives a pipe or a file its own code page, which lacks most of the signs in a formula.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        app()
    except VariatesError as error:
        typer.echo(f"variates: {error.detail}", err=True)
        sys.exit(BAD_INPUT if isinstance(error, InvalidRequest | NotFound | BodyTooLarge) else SERVER_TROUBLE)
