"""Five minutes of mutated and made-up recipes. Each must end in time, with draws or a clear refusal."""

import os
import random
import re
import time
import traceback
from collections import Counter

import variates
from tests.support.servers import ROOT
from variates.recipes import run  # noqa: F401 (it fills the tables below)
from variates.recipes.interpreter.evaluator import FORMS
from variates.recipes.interpreter.functions import BUILTINS
from variates.runtime import work
from variates.settings import Settings

SECONDS = float(os.environ.get("FUZZ_SECONDS", 300))
LIMITS = Settings(max_seconds=0.25, max_json_values=10**5)
HANG_SECONDS = 3
VALUES = """NULL; NA; NaN; Inf; -1; 0; 1; 2L; 0.5; 1e5; 1e9; 1e300; TRUE; "a"; ""; 1:3; c(a = 1, b = NA)
letters; numeric(0); list(); list(1, "b", sum); diag(2); matrix(0, 0, 2); array(1:8, c(2, 2, 2))
factor(c("x", NA)); sum; table(1:2); data.frame(a = 1:2); function(...) 1; y ~ x; format(1)
runif(5e4); t.test(1:3); n; ; ..."""
ODD = [value.strip() for value in re.split(r"[;\n]", VALUES)]
NAMES = [f"`{name}`" for name in (*BUILTINS, *FORMS)]
PIECES = [
    *ODD,
    *NAMES,
    *"(){}[],;$=:-!~'`\\\n",
    "[[",
    "]]",
    "<-",
    "<<-",
    "%%",
    "if",
    "else",
    "for",
    "function",
]


def made_up(rng: random.Random, depth: int) -> str:
    if not depth or rng.random() < 0.3:
        return rng.choice(ODD)
    arguments = ", ".join(made_up(rng, depth - 1) for _ in range(rng.randrange(5)))
    return f"{rng.choice(NAMES)}({arguments})"


def mutated(rng: random.Random, text: str) -> str:
    words = re.findall(r"[\w.]+|\s+|.", text)
    for _ in range(rng.randrange(1, 4)):
        at = rng.randrange(len(words))
        words[at : at + rng.randrange(2)] = [rng.choice(rng.choice((PIECES, ODD, words)))]
    return "".join(words)


def main() -> None:
    texts = [file.read_text("utf-8") for file in sorted((ROOT / "tests/data/recipes").glob("*.R"))]
    texts += (ROOT / "tests/data/r-semantics.txt").read_text("utf-8").splitlines()
    rng, ends, until = random.Random(), Counter[str](), time.monotonic() + SECONDS
    while (started := time.monotonic()) < until:
        stored = f"x <- {made_up(rng, 1)}; x[{made_up(rng, 1)}] <- {made_up(rng, 1)}; x"
        code = rng.choice((made_up(rng, 1), made_up(rng, 2), stored, mutated(rng, rng.choice(texts))))
        try:
            with work.under(work.Allowance(LIMITS)):
                variates.simulate(code, n=20, seed=1)
            end = "draws"
        except variates.InvalidRequest:
            end = "refused"
        except Exception as error:
            end = f"CRASH {error!r:.80} at {traceback.extract_tb(error.__traceback__)[-1][:2]}"
        end = "HANG" if time.monotonic() - started > HANG_SECONDS else end
        if end == "HANG" or (end.startswith("CRASH") and end not in ends):
            print(f"{end}\n    {code[:300]!r}", flush=True)
        ends[end] += 1
    print(f"{ends.total():,} programs: {ends['draws']:,} gave draws and {ends['refused']:,} were refused.")
