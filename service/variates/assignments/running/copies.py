"""Programs that are the same but for their comments, their layout and the names that they choose."""

import re
import zlib
from collections.abc import Iterable, Sequence

import numpy as np
from scipy import sparse

from variates.scripts.documents import Document

_TOKEN = re.compile(r"""#.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|[^\W\d][\w.]*\s*\(?|[\d.]+|<-|\S""")
_RUN = 12  # tokens. Shorter runs recur between honest answers to one question.
_FEWEST_OWN, _SHARED = 100, 0.8
_CROWD = 6  # a run that so many have, and a tenth of the class, came from the lecture or the template


def shingles_of(programs: Iterable[Document]) -> frozenset[int]:
    """A hash of each run of tokens (Broder 1997). Of names, only the library's functions stay."""
    code = "\n".join(program.code for program in programs)
    own = {a or b for a, b in re.findall(r"([\w.]+)\s*(?:<-|=)\s*function|def\s+(\w+)", code)}

    def plain(token: str) -> str:
        if token[0] in "\"'":
            return "text"
        if token[0].isalpha() or token[0] == "_":
            name = token.rstrip("( \t\n")
            return "name" if token[-1] != "(" else "call" if name in own else name.rpartition(".")[2]
        return "=" if token == "<-" else token

    tokens = [plain(token) for token in _TOKEN.findall(code) if token[0] not in "#;{}"]
    return frozenset(
        zlib.crc32(" ".join(tokens[i : i + _RUN]).encode()) for i in range(len(tokens) - _RUN + 1)
    )


def similar_programs(programs: Sequence[frozenset[int]]) -> list[tuple[int, int]]:
    """Pairs in which most of the shorter one's uncommon runs are in the other."""
    owners = np.repeat(np.arange(len(programs)), [len(each) for each in programs])
    _, runs, holders = np.unique(
        [run for each in programs for run in each], return_inverse=True, return_counts=True
    )
    if not (rare := holders[runs] < max(_CROWD, len(programs) / 10)).any():
        return []
    has = sparse.csr_array(
        (np.ones(rare.sum()), (owners[rare], runs[rare])), shape=(len(programs), len(holders))
    )
    sizes, shared = has.sum(axis=1), sparse.triu(has @ has.T, 1).tocoo()
    shorter = np.minimum(sizes[shared.row], sizes[shared.col])
    alike = (shorter >= _FEWEST_OWN) & (shared.data >= _SHARED * shorter)
    return sorted(zip(shared.row[alike].tolist(), shared.col[alike].tolist(), strict=True))
