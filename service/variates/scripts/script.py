"""A script in its process: run a statement at a time, asked for values, and run again."""

import hashlib
import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Self, TypeVar

from pydantic import BaseModel, ValidationError

from variates.arrays import Json
from variates.runtime import work
from variates.scripts.documents import Chunk, Document
from variates.scripts.flow import Statement, Trouble, flow_to
from variates.scripts.interpreters import NAMES, CannotRun
from variates.scripts.process import Limit, Process, Stopped
from variates.scripts.values import Chance, Done, Parsed, Parsing, Value

M = TypeVar("M", bound=BaseModel)
_HOUSEKEEPING_SECONDS = 30
_ASIDE_SECONDS = 5  # for a statement that nothing wanted seems to depend on
_MOST_STATEMENTS, _MOST_JOINED, _MOST_PARSES, _MOST_STOPS = 5000, 200, 5000, 6
_MOST_OUTPUT = 2**20
# A line at the margin starts a statement, unless it plainly goes on with one.
_STARTS = re.compile(r"^(?![\s#)\]}{]|(?:else|elif|except|finally)\b)", re.MULTILINE)
_SET_AT_THE_MARGIN = re.compile(r"(?:def\s+([\w]+)|([\w.]+)\s*(?:<-|=))")
_LIMITS: dict[Limit, str] = {
    "time": "It was stopped after {seconds:g} seconds.",
    "waiting": "It was stopped, having waited for too long.",
    "memory": "It was stopped for its memory.",
    "output": "It was stopped for how much it printed or returned.",
    "disk": "It was stopped for how much it wrote.",
    "processes": "It was stopped for how many processes it started.",
    "crash": "It ended the whole process.",
}


class Evaluation(NamedTuple):
    values: list[Value]  # one for each time that ended well
    trouble: Trouble | None = None
    drawn: Counter[str] = Counter()
    has_set_seed: bool = False
    unknown: Sequence[str] = ()
    output: str = ""


def seed_from(*parts: object) -> int:
    return int.from_bytes(hashlib.sha256(repr(parts).encode()).digest()[:8]) % (2**31 - 2) + 1


class Script:
    """Use it in a `with` block. A statement that passes a limit ends the process, and is not run again."""

    def __init__(
        self,
        document: Document,
        files: Mapping[str, bytes],
        seed: int,
        private: Sequence[Path] = (),
        *,
        is_quiet: bool = False,
    ) -> None:
        """With `is_quiet`, messages and warnings are left out of the output."""
        self._is_quiet, self.is_output_cut = is_quiet, False
        self.document, self.seed, self._files, self._private = document, seed, files, private
        self.statements: list[Statement] = []
        self.figures: list[bytes] = []
        self._process: Process | None = None
        self._seconds: dict[Statement, float] = {}
        self._given: Json = {"params": document.params} if document.params else {}
        self._parses = 0
        self._is_whole = False  # whether the process holds what the whole script leaves

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._process:
            self._process.close()

    @property
    def output(self) -> str:
        return "".join(statement.output for statement in self.statements)

    def _ask(self, model: type[M], request: Json, seconds: float = _HOUSEKEEPING_SECONDS) -> tuple[M, str]:
        work.checkpoint()
        process = self._process = self._process or self._started()
        try:
            reply = process.ask(request, seconds)
            try:
                return model.model_validate(reply.fields), reply.output
            except ValidationError:
                raise Stopped("crash", reply.output) from None
        except Stopped:
            process.close()
            self._process, self._is_whole = None, False
            raise

    def _started(self) -> Process:
        process = Process(self.document.language, self._files, self._private)
        try:
            process.ask(
                {"do": "start", "file": self.document.name, "is_quiet": self._is_quiet}, _HOUSEKEEPING_SECONDS
            )
        except Stopped as stop:
            language = NAMES[self.document.language]
            raise CannotRun(f"{language} did not start: {stop.output.strip()[-300:]}") from None
        return process

    def read(self) -> None:
        for place, chunk in enumerate(self.document.chunks):
            if not chunk.is_skipped and (found := list(self._statements_in(chunk, place))):
                found[-1].is_last_of_chunk = True
                self.statements += found
        del self.statements[_MOST_STATEMENTS:]

    def _parsed(self, text: str, line: int) -> Parsing:
        self._parses += 1
        try:
            request = {"do": "parse", "text": text, "line": line, "key": seed_from(text, line)}
            return self._ask(Parsing, request)[0]
        except Stopped:  # nested more deeply than the language's own parser bears
            self._parses += _MOST_PARSES // _MOST_STOPS
            return Parsing.model_validate({"failure": {"message": "It cannot be read.", "line": line}})

    def _statements_in(self, chunk: Chunk, place: int) -> Iterator[Statement]:
        """After a syntax error, reading goes on at the next line that starts a statement."""
        starts = sorted({0, *(found.start() for found in _STARTS.finditer(chunk.text)), len(chunk.text)})
        first = 0
        while first < len(starts) - 1 and self._parses < _MOST_PARSES:
            line, failure = chunk.line + chunk.text.count("\n", 0, starts[first]), None
            shorter = range(first + 1, min(first + _MOST_JOINED, len(starts) - 1))
            for last in (len(starts) - 1, *shorter):
                parsing = self._parsed(text := chunk.text[starts[first] : starts[last]], line)
                if not parsing.failure:
                    yield from (
                        Statement(p, place, (text, line, i)) for i, p in enumerate(parsing.statements)
                    )
                    break
                failure = failure or parsing.failure
            else:
                assert failure
                last, named = first + 1, _SET_AT_THE_MARGIN.match(chunk.text, starts[first])
                parsed = Parsed(line=line, assigns=[(named[1] or named[2])[:200]] if named else [])
                # An open bracket is noticed only at the end, far from its cause.
                is_within = failure.line < chunk.line + chunk.text.count("\n", 0, starts[last])
                trouble = Trouble("syntax", failure.message, failure.line if is_within else line)
                yield Statement(parsed, place, ("", line, 0), trouble=trouble)
            first = last

    def load(
        self, seconds: float, wanted: Collection[str] | None = None, *, given: Json | None = None
    ) -> None:
        """As its author would run it, but on past errors. With no names `wanted`, the first error ends it."""
        self._given |= given or {}
        needed = set(self.statements if wanted is None else flow_to(wanted, self.statements).statements)
        self._seconds = {
            each: seconds if each in needed or each.parsed.prepares else min(seconds, _ASIDE_SECONDS)
            for each in self.statements
        }
        for _ in range(_MOST_STOPS if wanted is not None else 1):
            if self._ran_through(goes_on=wanted is not None):
                break
        if self._process:
            try:
                self.figures = list(map(bytes.fromhex, self._ask(Done, {"do": "figures"})[0].figures))
            except Stopped:
                self.figures = []

    def _reset(self, seed: int, *, shows: bool = False) -> None:
        self._ask(Done, {"do": "reset", "seed": seed, "given": self._given, "shows": shows})

    def _ran_through(self, goes_on: bool) -> bool:
        self._reset(self.seed, shows=True)
        room = _MOST_OUTPUT
        for statement in self._runnable(self.statements):
            try:
                done, output = self._run(statement, {}, Chance())
            except Stopped as stop:
                statement.trouble = _stopped(stop, self._seconds[statement], statement.parsed.line)
                statement.output = stop.output[: min(room, 2000)]
                return False
            statement.trouble, statement.output = _failed(done, statement.parsed.line), output[:room]
            statement.drawn, statement.changed = done.drawn, set(done.changed)
            statement.has_set_seed, statement.has_run = done.has_set_seed, True
            room -= len(statement.output)
            self.is_output_cut |= room <= 0
            if (
                (trouble := statement.trouble)
                and not goes_on
                and not (trouble.is_soft and trouble.kind != "exit")
            ):
                break
        self._is_whole = True
        return True

    def _runnable(self, statements: Sequence[Statement]) -> list[Statement]:
        return [s for s in statements if not (s.trouble and (s.trouble.was_stopped or not s.source[0]))]

    def _run(self, statement: Statement, more: Json, chance: Chance) -> tuple[Done, str]:
        (text, line, place), chunk = statement.source, self.document.chunks[statement.chunk]
        request = {"do": "run", "key": seed_from(text, line), "place": place, "condition": chunk.condition}
        request |= {"ends_cell": statement.is_last_of_chunk and bool(self.document.cells)}
        request |= {"is_inline": chunk.is_inline}
        # The text is sent once for all of its statements, and again if the process is new.
        done, output = self._ask(Done, request | chance._asdict() | more, self._seconds[statement])
        if done.unknown:
            self._parsed(text, line)
            return self._ask(Done, request | chance._asdict() | more, self._seconds[statement])
        return done, output

    def again(self, statements: Collection[Statement], chance: Chance, *, in_step: bool) -> None:
        """Run these afresh, after whatever prepares for them. Raises `Stopped`.

        With `in_step`, each gets a stream of its own, so that no statement's appetite moves another's draws.
        """
        self._is_whole = False
        self._reset(seed_from(self.seed, chance.salt))
        for statement in self._runnable(self.statements):
            if statement in statements or statement.parsed.prepares or statement.has_set_seed:
                own = seed_from(self.seed, chance.salt, statement.chunk, *statement.source[1:])
                self._run(statement, {"seed": own} if in_step else {}, chance)

    def restore(self) -> None:
        """After a stop, or after `again`."""
        if not self._is_whole:
            self._reset(self.seed)
            for statement in self._runnable([each for each in self.statements if each.has_run]):
                self._run(statement, {}, Chance())
            self._is_whole = True

    def evaluate(
        self,
        expression: str,
        given: Json,
        seconds: float,
        seeds: Sequence[int] = (1,),
        chance: Chance = Chance(),  # noqa: B008 (a tuple)
        *,
        is_variable: bool = False,
    ) -> Evaluation:
        """Once under each seed. With a salt, each time has its seed for a salt."""
        request = {"do": "evaluate", "text": expression, "given": given, "seeds": list(seeds)}
        try:
            done, output = self._ask(Done, request | chance._asdict() | {"is_variable": is_variable}, seconds)
        except Stopped as stop:
            return Evaluation([], _stopped(stop, seconds, 0), output=stop.output)
        values = done.values[: len(seeds)]
        trouble = _failed(done, 0)
        if len(values) < len(seeds) and not trouble and not done.unknown:
            trouble = _stopped(Stopped("crash"), seconds, 0)
        return Evaluation(values, trouble, Counter(done.drawn), done.has_set_seed, done.unknown, output)

    def leavings(self) -> Done:
        """The last statement's value, and the variables that hold numbers. Raises `Stopped`."""
        return self._ask(Done, {"do": "leavings"})[0]


def _failed(done: Done, line: int) -> Trouble | None:
    if not (failure := done.failure):
        return None
    return Trouble(
        failure.kind,
        failure.message.strip()[:500],
        failure.line or line,
        failure.name,
        is_soft=failure.is_soft,
    )


def _stopped(stop: Stopped, seconds: float, line: int) -> Trouble:
    return Trouble(stop.limit, _LIMITS[stop.limit].format(seconds=seconds), line, was_stopped=True)
