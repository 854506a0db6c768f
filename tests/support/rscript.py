"""Many programs through one Rscript, and the same through us."""

import gzip
import hashlib
import json
import os
import re
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

import variates
from tests.support.servers import ROOT, run_r

SEED, N = 2024, 200
STORED = ROOT / "tests/data/r-answers"
_DRIVER = """
.options <- options()
for (.file in list.files(pattern = "[.]R$")) {
  .scope <- new.env()
  .scope$n <- %d
  RNGkind(sample.kind = "Rejection")
  set.seed(%d)
  options(.options)
  pdf(NULL)
  try(silent = TRUE, {
    capture.output(
      suppressMessages(suppressWarnings(invisible(source(.file, .scope, print.eval = TRUE)))),
      file = sub("R$", "out", .file)
    )
    writeBin(.scope$.outcome, sub("R$", "bin", .file))
  })
  graphics.off()
}
"""


class Answer(NamedTuple):
    values: np.ndarray
    output: str


def probed(code, result):
    """Ends with the result's shape, its values with NA and the infinities marked, and the next uniform."""
    return (
        f"{code}\n.value <- {result}\n.flat <- base::as.numeric(base::unlist(.value))\n"
        ".flat[base::is.na(.flat)] <- -7e300; .flat <- base::pmax(base::pmin(.flat, 9e300), -9e300)\n"
        ".outcome <- base::c(base::length(.value), base::dim(.value), .flat, stats::runif(1))\n"
    )


def by_r(programs):
    """An answer for each program, or None where R stops."""
    with tempfile.TemporaryDirectory() as folder:
        for i, program in enumerate(programs):
            Path(folder, f"{i}.R").write_text(program, "utf-8")
        run_r(_DRIVER % (N, SEED), folder)
        files = [Path(folder, f"{i}.bin") for i in range(len(programs))]
        return [
            Answer(np.fromfile(file), file.with_suffix(".out").read_text("utf-8")) if file.exists() else None
            for file in files
        ]


def answers_of_r(name, programs):
    """R 4.2.2's, as they were stored. ASK_R=1 stores them anew, which a change to the programs needs."""
    file, digest = STORED / f"{name}.json.gz", hashlib.sha256(repr(programs).encode()).hexdigest()
    if os.environ.get("ASK_R"):
        answers = [each and [each.values.tolist(), each.output] for each in by_r(programs)]
        file.write_bytes(gzip.compress(json.dumps({"of": digest, "answers": answers}).encode(), mtime=0))
    stored = json.loads(gzip.decompress(file.read_bytes()))
    assert stored["of"] == digest, "The programs have changed. Run this test with ASK_R=1."
    return [each and Answer(np.array(each[0]), each[1]) for each in stored["answers"]]


def by_us(program):
    return variates.simulate(program, result=".outcome", n=N, seed=SEED, include=["draws", "output"])


def misprint(ours, theirs):
    """A mark stands for any text, in its own line or in several."""
    pieces, place = re.split(r"\[not shown: .*\]\n?", ours), 0
    for number, piece in enumerate(pieces):
        found = theirs.find(piece, place)
        is_last = number == len(pieces) - 1
        if (
            found < 0
            or (not number and found)
            or (is_last and not (theirs.endswith(piece) if number else ours == theirs))
        ):
            same = next((i for i, (a, b) in enumerate(zip(piece, theirs[place:], strict=False)) if a != b), 0)
            return (
                f"we print {piece[max(same - 60, 0) :][:300]!r}, and R "
                f"{theirs[place + max(same - 60, 0) :][:300]!r}"
            )
        place = found + len(piece)
    return None


def disagreement(program, theirs, may_refuse=False):
    try:
        result = by_us(program)
    except variates.InvalidRequest as error:
        honest = theirs is None or (may_refuse and error.code != "recipe_error")
        return None if honest else f"refused: {error.detail}"
    if theirs is None:
        return None if any("R may stop" in note.message for note in result.notes) else "R stops, and we go on"
    ours, (theirs, output) = result.draws, theirs
    scale = np.median(np.abs(theirs))
    if ours.shape == theirs.shape and np.allclose(ours, theirs, rtol=1e-9, atol=1e-12 * min(scale, 1e3)):
        is_warned = any(note.code == "may_differ_from_r" for note in result.notes)
        return None if is_warned else misprint(result.output, output)
    return f"ours {ours[:12].tolist()} ({ours.size}), R's {theirs[:12].tolist()} ({theirs.size})"
