"""Files that hold more than the draws, or hold them in another shape."""

import bz2
import gzip
import io
import json
import lzma
import zipfile
from collections import Counter

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests.support.calls import refusal
from tests.support.servers import run_r
from variates.contract.requests import GradeFileRequest
from variates.errors import BodyTooLarge, InvalidRequest, Unreadable
from variates.grading.files.reading import read_file
from variates.sampling.plan import law_of

N, RNG = 120, np.random.default_rng(3)
U = RNG.random(N).round(6)
X, K = (-2 * np.log(U)).round(6), RNG.poisson(3, N)
BIG, MANY = RNG.normal(50000, 8000, N).round(2), RNG.poisson(2500, N)
EXP, POISSON = ("exponential", {"rate": 0.5}), ("poisson", {"mean": 3})
WIDE, LARGE = ("normal", {"mean": 50000, "sd": 8000}), ("poisson", {"mean": 2500})
LABELS = ("categorical", {"probs": [0.2, 0.3, 0.5], "values": ["red", "green", "blue"]})
PAIRS = ("mvn", {"mean": [0, 0], "covariance": [[1, 0], [0, 1]]})
Y, KEPT = np.column_stack([X, U]).ravel(), np.tile([True, False], N)
FRAME, COUNTS = pd.DataFrame({"x": X}), pd.Series(K).value_counts()


def read(content, law=EXP, expect_n=None):
    request = GradeFileRequest(distribution=law[0], params=law[1], expect_n=expect_n)
    draws, notes = read_file(
        content.encode() if isinstance(content, str) else content, law_of(request), request
    )
    return draws, [note.code for note in notes]


def lines(values, form="{}"):
    return "".join(form.format(value) + "\n" for value in values)


def csv(**columns):
    return pd.DataFrame(columns).to_csv(index=False)


def saved(write, *args, **named):
    file = io.BytesIO()
    write(file, *args, **named)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def german(text):
    return text.translate(str.maketrans(",.", ".,"))


def matlab_row(values):
    blocks = (
        f"  Columns {i + 1} through {i + 6}\n\n" + "".join(f"{x:12.6f}" for x in values[i : i + 6]) + "\n\n"
        for i in range(0, len(values), 6)
    )
    return "".join(blocks)


TABLES = {
    "uniforms beside": (csv(u=U, x=X), "reading_chosen"),
    "uniforms after": (csv(value=X, r=U), "reading_chosen"),
    "constants beside": (csv(rate=0.5, wait=X, seed=11), "reading_chosen"),
    "flags beside": (csv(wait=X, large=X > 2), "reading_chosen"),
    "accepted proposals": (csv(y=Y, u=np.tile(U, 2), accept=KEPT), "accepted_rows"),
    "rejected proposals": (csv(x=Y, rejected=(~KEPT).astype(int)), "accepted_rows"),
    "decisions in words": (csv(y=Y, decision=np.where(KEPT, "Accept", "Reject")), "accepted_rows"),
    "parameters on the left": (
        f"rate,0.5,,x\nn,120,,{X[0]}\nMean,2.1,,{X[1]}\n{lines(X[2:], ',,,{}')}",
        None,
    ),
    "student's number on top": (f"Jo\n20231234\n{lines(X)}", "values_above_header"),
    "mean below": (FRAME.to_csv() + "Mean,2.1\nStd Dev,1.9\n", "summary_rows"),
    "any label below": (FRAME.to_csv() + "Durchschnitt,2.1\n", "summary_rows"),
    "mean in a sentence": (f"x\n{lines(X)}\nSample mean: 2.1\n", "summary_rows"),
    "mean under its label": (f"x\n{lines(X)}Mean\n2.1\nSD\n1.9\n", "summary_rows"),
    "label on the right": (f"x,\n{lines(X, '{},')}2.1,mean\n", "summary_rows"),
    "unlabelled mean and sd": (lines([*X, X.mean(), X.std(ddof=1)]), "summary_rows"),
    "unlabelled mean of one column": (csv(x=X, u=U) + f"{X.mean()},\n", "summary_rows"),
    "rounded mean set apart": (f"{lines(X)}\n{X.mean():.3f}\n", "summary_rows"),
    "parameters above": ("rate,0.5\nn,120\n\n" + FRAME.to_csv(), "skipped_lines"),
    "parameters without a header": ("rate,0.5\nseed,11\n" + FRAME.to_csv(header=False), "skipped_lines"),
    "parameters in a row": ("rate,n\n0.5,120\n" + FRAME.to_csv(), "values_above_header"),
    "parameters above one column": (f"rate,0.5\nseed,11\nx\n{lines(X)}", "skipped_lines"),
    "statistics beside": (
        f"x,,,\n{X[0]},,Mean,2.1\n{X[1]},,SD,1.9\n{lines(X[2:], '{},,,')}",
        None,
    ),
    "mean above": (f",x\nMean,2.1\n{lines(X, ',{}')}", "skipped_lines"),
    "matrix": (pd.DataFrame(X.reshape(-1, 10)).to_csv(), "matrix_of_draws"),
    "matrix without names": (pd.DataFrame(X.reshape(-1, 6)).to_csv(index=False), "matrix_of_draws"),
    "one row": (pd.DataFrame([X]).to_csv(), None),
    "one row without an index": (pd.DataFrame([X]).to_csv(index=False), None),
    "one named row": ("draws," + ",".join(map(str, X)), None),
    "two long rows": (pd.DataFrame([U, X], index=["u", "x"]).to_csv(), "reading_chosen"),
}
FORMS = {
    "plain": lambda text: text,
    "semicolons": lambda text: (
        text.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("cp1252")
    ),
    "tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "xlsx": lambda text: workbook(Sheet1=[line.split(",") for line in text.split("\n")]),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", TABLES)
def test_tables_in_every_form(kind, form):
    content, code = TABLES[kind]
    for expect_n in (N, None):
        draws, codes = read(FORMS[form](content), expect_n=expect_n)
        assert draws.tolist() == X.tolist()
        assert code is None or code in codes


OTHERS = {
    "blanks after commas": csv(u=U, x=X).replace(",", ", "),
    "fenced json": f"```json\n{FRAME.to_json()}\n```\n",
    "a parameter in a title": f"rate = 0.50000\n{lines(X)}",
    "printed dict": str({"x": X.tolist()}),
    "R in jupyter": " · ".join(map(str, X)),
    "second sheet": workbook(Notes=[["rate", 0.5], ["n", N]], Data=[[x] for x in X]),
    "savetxt of two columns": saved(np.savetxt, np.column_stack([U, X])),
    "savetxt of two rows": saved(np.savetxt, (U, X)),
    "savetxt with a seed": saved(np.savetxt, X, header="seed 11\n11"),
    "npz": saved(np.savez_compressed, u=U, x=X, seed=11),
    "npy of two columns": saved(np.save, np.column_stack([U, X])),
    "zip": zipped({"hw/draws.csv": lines(X), "__MACOSX/hw/._draws.csv": "\0"}),
    "zip of npz": zipped({"draws.npz": saved(np.savez, X)}),
    "gzip": gzip.compress(lines(X).encode()),
    "bzip2": bz2.compress(lines(X).encode()),
    "xz": lzma.compress(lines(X).encode()),
    "jupyter": f"In [3]: x\nOut[3]: \n{X!r}\n",
    "jupyter on one line": f"Out[3]: {X!r}\n",
    "scalars in lines": lines(map(repr, X)),
    "labelled print": f"My {N} samples: {X}\nMean: 2.1\n",
    "labelled lines": "".join(f"Sample {i}: {x}\n" for i, x in enumerate(X, 1)),
    "assigned lines": lines(X, "x = {}"),
    "arrays of one": lines(X, "[{}]"),
    "pairs": str(list(zip(U.tolist(), X.tolist(), strict=True))),
    "nested list": str(X.reshape(-1, 10).tolist()),
    "markdown": "|   | x |\n|--:|--:|\n" + "".join(f"| {i} | {x} |\n" for i, x in enumerate(X)),
    "matlab row": ">> x\n\nx =\n\n" + matlab_row(X),
    "json with parameters": json.dumps({"params": {"rate": 0.5}, "u": U.tolist(), "values": X.tolist()}),
    "json within json": json.dumps({"seed": 1, "result": {"n": N, "x": X.tolist()}}),
    **{
        f"frame as {orient}": pd.DataFrame({"u": U, "x": X}).to_json(orient=orient)
        for orient in ("split", "records", "index", "columns", "values", "table")
    },
    **{f"series as {orient}": pd.Series(X).to_json(orient=orient) for orient in ("split", "index", "table")},
}


@pytest.mark.parametrize("kind", OTHERS)
def test_other_kinds_of_file(kind):
    for expect_n in (N, None):
        assert read(OTHERS[kind], expect_n=expect_n)[0].tolist() == X.tolist()


@pytest.mark.parametrize(
    ("content", "law", "draws"),
    [
        (lines(BIG, "{:,.2f}"), WIDE, BIG),
        (lines(BIG, '"{:,.2f}"'), WIDE, BIG),
        (german(lines(BIG, "{:,.2f}")), WIDE, BIG),
        *((german(lines(BIG, "{:,.2f}")).replace(".", blank), WIDE, BIG) for blank in " \u00a0\u202f'"),
        (lines(BIG, "{:,.2f}").replace(",", " "), WIDE, BIG),
        ("   1.0e+04 *\n\n" + matlab_row(BIG / 1e4), WIDE, BIG),
        *(("k\n" + lines(MANY, "{:,}").replace(",", mark), LARGE, MANY) for mark in ",. '"),
        ("i;k\n" + "".join(f"{i};{german(f'{k:,}')}\n" for i, k in enumerate(MANY, 1)), LARGE, MANY),
        (lines(K, "{:.3f}"), POISSON, K),
        (german(lines(K, "{:.2f}")), POISSON, K),
        (pd.Series(K).to_csv(index=False), POISSON, K),
        (pd.Series(K, name="count").to_csv(), POISSON, K),
        (csv(u=U, k=K), POISSON, K),
        (lines([*K, K.sum()]), POISSON, K),
        (pd.DataFrame(K.reshape(-1, 10)).to_csv(index=False), POISSON, K),
        (csv(state=(U * 1e6).astype(int), u=U), ("uniform", {}), U),
    ],
    ids=lambda case: repr(case[:20]) if isinstance(case, str) else "",
)
def test_separators_of_thousands_and_whole_numbers(content, law, draws):
    for expect_n in (N, None):
        assert read(content, law, expect_n)[0].tolist() == draws.tolist()


@pytest.mark.parametrize(
    "content",
    [
        COUNTS.to_csv(),
        COUNTS.sort_index().to_csv(sep=";"),
        COUNTS.to_json(),
        "".join(f"{k}: {count}\n" for k, count in COUNTS.items()),
        csv(Freq=COUNTS.values, k=COUNTS.index),
        "k,Freq\n(calls),(days)\n" + COUNTS.sort_index().to_csv(header=False),
        COUNTS.to_json(orient="split"),
        str(COUNTS),
        str(Counter(K)),
        COUNTS.sort_index().to_csv(header=False),
        json.dumps(dict(sorted(Counter(K.tolist()).items()))),
        csv(k=COUNTS.index, observed=COUNTS.values, expected=COUNTS.values + 0.5) + f"Total,{N},{N}\n",
        saved(np.savetxt, np.unique(K, return_counts=True), fmt="%d"),
        saved(np.savetxt, np.column_stack(np.unique(K, return_counts=True))),
        saved(np.save, np.unique(K, return_counts=True)),
    ],
    ids=lambda content: repr(content[:20]),
)
def test_a_table_of_counts_is_expanded_or_refused(content):
    draws, codes = read(content, POISSON, N)
    assert (sorted(draws), "table_of_counts" in codes) == (sorted(K), True)
    try:
        unasked = read(content, POISSON)[0]
    except Unreadable:
        return
    assert sorted(unasked) == sorted(K)


def test_labels_in_counts_and_beside_other_things():
    phrases = "categorical", {"probs": [0.5, 0.5], "values": ["a", "b c"]}
    assert read("a b c b c a", phrases)[0].tolist() == [1, 2, 2, 1]
    assert read("colour,n\nred,2\nblue,1\n", LABELS)[0].tolist() == [1, 1, 3]
    assert read('{"red": 2, "blue": 1}', LABELS)[0].tolist() == [1, 1, 3]
    assert read(csv(u=U[:3], colour=["red", "blue", "red"]), LABELS)[0].tolist() == [1, 3, 1]


def test_wrong_draws_never_give_way_to_a_column_that_fits():
    flat = "beta", {"a": 1, "b": 1}
    assert read(csv(u=U, x=X), flat, N)[0].tolist() == X.tolist()
    assert read(csv(check=X, draws=-X), EXP, N)[0].tolist() == (-X).tolist()
    assert "could be any" in refusal(read, csv(a=X, b=X * 3), EXP, N).detail
    assert "Line 122" in refusal(read, csv(u=U, x=X) + "0.5,NA\n0.25,1.5\n").detail


def test_a_draw_too_many_and_a_chain_that_stays_are_kept():
    assert len(read(lines([*K, int(np.median(K))]), POISSON, N)[0]) == N + 1
    assert len(read(lines([*X, 2.5]), EXP, N)[0]) == N + 1
    assert len(read(csv(x=np.repeat(X, 2), accepted=KEPT))[0]) == 2 * N


@pytest.mark.parametrize(
    ("content", "law", "words"),
    [
        (pd.Series([None, *X[1:]], name="x").to_csv(index=False), EXP, "Line 2 holds an empty cell"),
        (pd.Series([None, *X[1:]]).to_csv(index=False), EXP, "Line 2 holds an empty cell"),
        (pd.Series([None, *X[1:]]).to_csv(), EXP, "Line 2 holds an empty cell"),
        (f"x\n\n{lines(X[1:])}", EXP, "Line 2 is empty"),
        (csv(u=U, x=[None, *X[1:]]), EXP, "Line 2 holds an empty cell"),
        (f"x\n{X[0]}\noops\n{lines(X[2:])}", EXP, "Line 3 holds 'oops'"),
        (f"{lines(X[:60], 'a,{}')}Subtotal,99.5\n{lines(X[60:], 'b,{}')}", EXP, "labelled 'Subtotal'"),
        (f"t,x\nTrial 1,\n{lines(X[1:], 'Trial 2,{}')}", EXP, "Line 2 holds an empty cell"),
        (f"x\nabout {lines(X)}", EXP, "Line 2 holds 'about"),
        (csv(u=U, x=[f"{x} s" for x in X]), EXP, "'x' holds no plain numbers"),
        ("1.0e+04 *", EXP, "empty"),
        (FRAME.describe().to_csv(), EXP, "a summary"),
        (FRAME.describe().to_json(), EXP, "a summary"),
        (FRAME.describe().T.to_csv(), EXP, "a summary"),
        ("k,Freq\n0,0.25\n1,0.75\n", POISSON, "frequencies"),
        (lines(BIG.round(), "{:,.0f}").replace(",", "."), WIDE, "decimals or thousands"),
        ("[1] 0.5 1.5 2.5 3.5", PAIRS, "belong together"),
        (saved(np.savez, x=np.array([{}])), EXP, "never loaded"),
        (zipped({"a.csv": "1", "b.csv": "2"}), EXP, "2 files"),
    ],
    ids=lambda case: repr(case[:16]) if isinstance(case, str) else "",
)
def test_refusals_name_the_cause(content, law, words):
    assert words in refusal(read, content, law, N).detail


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lambda zeros: lzma.compress(zeros, preset=0)])
def test_compressed_files_are_limited_as_unpacked(pack):
    with pytest.raises(BodyTooLarge):
        read(pack(bytes(33 * 2**20)))


FROM_R = """
options(width = 80); x <- scan("x", quiet = TRUE); u <- scan("u", quiet = TRUE); k <- scan("k", quiet = TRUE)
show <- function(file, value) writeLines(capture.output(print(value, digits = 10)), file)
saveRDS(x, "x_plain"); saveRDS(x, "x_xz", compress = "xz"); saveRDS(x, "x_ascii", ascii = TRUE)
saveRDS(x, "x_old", version = 2, compress = FALSE); saveRDS(data.frame(i = 1:120, u, x), "x_frame")
saveRDS(matrix(x, ncol = 10), "x_matrix"); saveRDS(cbind(u, x), "x_cbind"); saveRDS(as.list(x), "x_list")
saveRDS(list(rate = 0.5, draws = x), "x_named_list"); saveRDS(c(x, mean = 2.1), "x_with_mean")
f <- function(n) -2 * log(runif(n)); f(1); f(1); n <- 120
save(f, n, u, x, .Random.seed, file = "x_workspace")
show("x_named", setNames(x, seq_along(x))); show("x_lettered", setNames(x, paste0("d", seq_along(x))))
show("x_wide", matrix(x, ncol = 20)); show("x_cbind_print", cbind(u, x))
show("x_frame_print", data.frame(u, x))
show("x_list_print", list(mean = mean(x), draws = x)); show("x_rbind_print", rbind(u, x))
writeLines(c("```r", "x <- rexp(120, 0.5)", "```", paste("##", capture.output(print(x, digits = 10))),
             "The mean is", "## [1] 2.1"), "x_knitr")
write.csv(matrix(x, ncol = 10), "x_matrix_csv"); write.table(t(x), "x_row")
write.csv2(rbind(u, x), "x_rbind")
write.table(data.frame(u, x), "x_table"); cat(x, file = "x_filled", fill = 70); write(x, "x_seven", 7)
dput(data.frame(i = 1:120, u, x), "x_dput_frame"); dput(setNames(x, seq_along(x)), "x_dput_named")
dput(matrix(x, ncol = 10), "x_dput_matrix")
saveRDS(table(k), "k_table"); saveRDS(factor(k), "k_factor"); saveRDS(as.integer(k), "k_integer")
show("k_print", table(k)); show("k_frame_print", as.data.frame(table(k))); write.csv(table(k), "k_csv")
show("k_named", setNames(k, seq_along(k))); write(k, "k_write"); write.table(table(k), "k_write_table")
dput(table(k), "k_dput_table")
saveRDS(c(x, NA), "no_missing"); saveRDS(summary(x), "no_summary"); show("no_summary_print", summary(x))
saveRDS(f, "no_function"); show("no_bins", table(cut(x, 0:20))); write.csv(table(cut(x, 0:20)), "no_bins_csv")
saveRDS(1:2e9, "no_long"); show("no_quantiles", quantile(x)); show("no_frame_summary", summary(data.frame(x)))
"""


def test_files_that_r_makes(tmp_path):
    for name, values in {"x": X, "u": U, "k": K}.items():
        (tmp_path / name).write_text(lines(values))
    run_r(FROM_R, tmp_path)
    wrong = []
    for file in tmp_path.glob("*_*"):
        for expect_n in (N, None):
            try:
                draws = read(file.read_bytes(), POISSON if file.name[0] == "k" else EXP, expect_n)[0]
            except InvalidRequest as error:
                wrong += [(file.name, expect_n, error.detail)] * (file.name[0] != "n")
                continue
            found, wanted = (np.sort(draws), np.sort(K)) if file.name[0] == "k" else (draws, X)
            if file.name[0] == "n" or len(found) != N or not np.allclose(found, wanted, rtol=1e-6):
                wrong.append((file.name, expect_n, len(draws)))
    assert not wrong, "\n".join(map(str, wrong))


@pytest.mark.parametrize(
    ("name", "params", "truncate"),
    [
        ("weibull", {"shape": 1, "location": -1}, None),
        ("gamma", {"shape": 1}, {"upper": 40}),
        ("poisson", {"mean": 3}, {"upper": 40}),
        ("scipy.moyal", {"scale": 2}, {"lower": -1}),
        ("scipy.levy_stable", {"alpha": 1.5, "beta": 0}, None),
    ],
)
def test_a_moved_or_truncated_law_is_read_as_its_original_is(name, params, truncate):
    request = GradeFileRequest(distribution=name, params=params, truncate=truncate)
    draws = K if name == "poisson" else X
    for text in (
        pd.DataFrame({"x": draws}).to_csv(),
        pd.DataFrame({"u": U, name.removeprefix("scipy."): draws, "other": draws + 1}).to_csv(),
        f"{next(iter(params))} 1\n" + "\n".join(map(str, draws)),
    ):
        assert np.array_equal(read_file(text.encode(), law_of(request), request)[0], draws)


@pytest.mark.parametrize("side", [2, 3])
def test_symmetric_matrices_as_triangles_or_blocks(side):
    vectors = np.random.default_rng(1).normal(size=(N, side, 5))
    matrices = (vectors @ vectors.swapaxes(1, 2)).round(5)
    law = "wishart", {"df": 5, "scale": np.eye(side).tolist()}
    triangles = [matrices[:, i, j] for i, j in (np.triu_indices(side), np.tril_indices(side))]
    for table in (*triangles, np.vstack(matrices), np.hstack(matrices)):
        for index in (True, False):
            text = pd.DataFrame(table).add_prefix("V").to_csv(index=index)
            assert np.array_equal(read(text, law)[0], matrices.reshape(N, -1))
