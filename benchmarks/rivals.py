"""The endpoints that people would otherwise write."""

from typing import Any

import numpy as np
import orjson
from fastapi import FastAPI, Response
from scipy import stats

app = FastAPI()
DRAW = {
    "gamma": lambda rng, n: rng.gamma(10, 0.25, n),
    "normal": lambda rng, n: rng.normal(0, 1, n),
    "poisson": lambda rng, n: rng.poisson(12, n),
}


@app.get("/bare/{name}")
async def bare(name: str, n: int, seed: int) -> Response:
    draws = DRAW[name](np.random.default_rng(seed), n)
    return Response(
        orjson.dumps({"draws": draws}, option=orjson.OPT_SERIALIZE_NUMPY), media_type="application/json"
    )


@app.get("/usual/gamma", response_model=None)
def usual(n: int, seed: int) -> dict[str, Any]:
    law = stats.gamma(10, scale=0.25)
    draws = law.rvs(n, random_state=seed)
    summary, fit = stats.describe(draws), stats.kstest(draws, law.cdf)
    return {
        "draws": draws.tolist(),
        "mean": float(summary.mean),
        "variance": float(summary.variance),
        "p": float(fit.pvalue),
    }
