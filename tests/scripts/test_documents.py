import pytest

from tests.support.code import notebook
from variates.errors import Unreadable
from variates.scripts.documents import read_document, read_text

MARKDOWN = """---
params:
  B: 40
  rate: {value: 0.5}
---
```{r one, fig.cap = "a, eval = FALSE"}
a <- 1
```
```{r, eval=F}
b <- 2
```
1. In a list, with `r a + 1` inline.
    ```{R}
    #| eval: false
    c <- 3
    ```
```r
d <- 4
```
```{r}
knitr::opts_chunk$set(eval = FALSE)
```
```{r}
e <- 5
```{r, eval = a > 0}
f <- 6
"""


def test_chunks_have_their_lines_and_conditions():
    document = read_document("hw.Rmd", MARKDOWN.replace("\n", "\r\n"))
    found = [
        (chunk.line, chunk.text.split("\n")[-1] or chunk.text.strip(), chunk.condition)
        for chunk in document.chunks
    ]
    assert found == [
        (7, "a <- 1", "TRUE"),
        (10, "b <- 2", "FALSE"),
        (12, "a + 1", "TRUE"),
        (14, "c <- 3", "FALSE"),
        (21, "knitr::opts_chunk$set(eval = FALSE)", "TRUE"),
        (24, "e <- 5", "FALSE"),
        (26, "f <- 6", "a > 0"),
    ]
    assert document.params == {"B": 40, "rate": 0.5}


def test_a_notebook_loses_its_magics_and_keeps_its_places():
    document = read_text(
        notebook("!pip install x\n%time y = (1\n  % 2)", "%%bash\nls", "if y != 1:\n  %ls"), "python"
    )
    assert [chunk.text for chunk in document.chunks if not chunk.is_skipped] == [
        "pass\ny = (1\n  % 2)",
        "if y != 1:\n  pass",
    ]
    assert document.place(7) == "cell 3, line 2"


def test_the_language_is_the_documents_own():
    assert read_document("a.qmd", "```{python}\nx = 1\n```").language == "python"
    assert read_document("a.ipynb", notebook("x <- 1", language="R")).language == "r"


@pytest.mark.parametrize(
    "text", ["", "[]", '{"cells": [1]}', '{"cells": [{"cell_type": "code"}]}', "[" * 10**5]
)
def test_a_damaged_notebook_is_unreadable(text):
    with pytest.raises(Unreadable, match="Download it again"):
        read_document("a.ipynb", text)
