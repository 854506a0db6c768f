"""How long one user waits: for a start, a first use, a typed density, a grade, a figure, a slider."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from http.client import HTTPConnection

import numpy as np

from benchmarks.measure import heading, median_seconds, row, seconds
from tests.support.browser import chromium, settled
from tests.support.cases import LAWS
from tests.support.servers import Server, running_server
from variates.arrays import Json
from variates.encoding.json_text import dumps

GAMMA = {"distribution": "gamma", "params": {"shape": 10, "rate": 4}, "seed": 1}
FIGURES = ("histogram", "qq", "ecdf", "rejection", "inversion")
# A link to the playground, and the slider to move there.
SLIDES = {
    "a gamma's histogram": ("distribution=gamma", "shape"),
    "a Poisson's bars": ("distribution=poisson", "mean"),
    "a Dirichlet's triangle": ("distribution=dirichlet", "alpha 1"),
    "a multinomial's pairs": ("distribution=multinomial", "trials"),
    "a beta's rejection figure": ("distribution=beta&kind=rejection", "a"),
}
# From the slider's event until a frame has been painted with the new figure in it.
FOLLOW = """slider => new Promise((done) => {
  const start = performance.now();
  const stop = () => done((performance.now() - start) / 1000);
  const painted = () => requestAnimationFrame(() => setTimeout(stop));
  setTimeout(stop, 10000);
  new MutationObserver((_, observer) => (observer.disconnect(), painted()))
    .observe(document.getElementById("figure"), { childList: true });
  slider.stepUp();
  slider.dispatchEvent(new Event("input", { bubbles: true }));
})"""


def show(what: str, taken: float) -> None:
    row(what, f"{1e3 * taken:,.1f}")


def poster(server: Server, path: str, body: Json | bytes) -> Callable[[], object]:
    """By the standard library's client, on a new connection, since httpx adds milliseconds of its own."""
    content = body if isinstance(body, bytes) else dumps(body)

    def post() -> None:
        with closing(HTTPConnection("127.0.0.1", server.port, timeout=60)) as connection:
            connection.request("POST", path, content)
            response = connection.getresponse()
            answer = response.read()
        assert response.status == 200, answer

    return post


def first_uses() -> None:
    """With an empty kernel cache, while another client keeps asking for something small."""
    with ExitStack() as stack:
        folder, started = stack.enter_context(tempfile.TemporaryDirectory()), time.perf_counter()
        server = stack.enter_context(running_server(cache_dir=folder))
        show("Start until /readyz answers", time.perf_counter() - started)
        pool = stack.enter_context(ThreadPoolExecutor(1))
        small, waits, firsts = poster(server, "/v1/sample", {"distribution": "uniform"}), [], {}
        show("The first request after that", seconds(small))
        for name, law in LAWS.items():
            for method in law.methods:
                request = {"distribution": name, "params": law.example, "method": method}
                job = pool.submit(seconds, poster(server, "/v1/sample", request))
                while not job.done():
                    waits.append(seconds(small))
                    time.sleep(0.02)
                firsts[f"{name}, {method}"] = job.result()
        show("A method's first use, median", statistics.median(firsts.values()))
        show(f"A method's first use, slowest ({max(firsts, key=firsts.__getitem__)})", max(firsts.values()))
        show("Small requests meanwhile, 99th percentile", float(np.quantile(waits, 0.99)))


def sliders(server: Server) -> None:
    """In chromium, at n = 7500. Each position is a law that the server has not seen."""
    with chromium() as browser:
        for what, (link, name) in SLIDES.items():
            page = browser.new_page(viewport={"width": 1280, "height": 800})
            page.goto(f"{server.url}/#{link}&n=7500")
            settled(page)
            slider = page.get_by_label(f"{name} slider", exact=True)
            waits = [slider.evaluate(FOLLOW) for _ in range(21)]
            show(f"A slider until {what} follows, median", statistics.median(waits))
            show("The same, 90th percentile", float(np.quantile(waits, 0.9)))
            page.close()


def main() -> None:
    heading("what", "ms")
    first_uses()
    show(
        "variates --help",
        median_seconds(lambda: subprocess.check_output([sys.executable, "-m", "variates", "--help"]), 7),
    )
    rng = np.random.default_rng(1)
    with running_server() as server:

        def typed(pdf: str) -> Callable[[], object]:
            params = {"pdf": pdf, "lower": 0, "upper": 1}
            return poster(server, "/v1/sample", {"distribution": "custom", "params": params, "n": 10_000})

        time.sleep(3)
        show("10,000 draws of 6x(1-x), the first typed law since the start", seconds(typed("6x(1-x)")))
        show(
            "The same for a new formula, median",
            statistics.median(seconds(typed(f"{k}x(1-x)")) for k in range(7, 18)),
        )
        show("The same again", median_seconds(typed("6x(1-x)"), 51))
        law = {key: GAMMA[key] for key in ("distribution", "params")}
        for n, repeats in ((7500, 51), (10**6, 5)):
            draws = rng.gamma(10, 0.25, n)
            file = "".join(f"{x:.7g}\n" for x in draws).encode()
            as_json = poster(server, "/v1/grade", law | {"draws": draws})
            as_file = poster(server, "/v1/grade/gamma?shape=10&rate=4", file)
            show(f"Grading {n:,} draws", median_seconds(as_json, repeats))
            show(f"Grading a file of {n:,}", median_seconds(as_file, repeats))
        for format in ("svg", "png", "pdf"):
            figures = (GAMMA | {"n": 7500, "kind": kind, "format": format} for kind in FIGURES)
            slowest = max(median_seconds(poster(server, "/v1/plot", figure), 7) for figure in figures)
            show(f"A warm figure as {format}, the slowest kind", slowest)
        sliders(server)
