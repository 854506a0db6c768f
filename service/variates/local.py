"""Sampling in this process, with no server."""

from typing import Any

import orjson

from variates import work
from variates.arrays import Json
from variates.client.calls import law_body, sample_result
from variates.contract.encoding import dumps
from variates.contract.requests import SampleRequest
from variates.contract.responses import SampleResult
from variates.contract.validation import validate
from variates.sampling import respond
from variates.sampling.formats import require_json


def sample(distribution: str, params: Json | None = None, **fields: Any) -> SampleResult:
    """The same as `Client.sample`: `sample("gamma", shape=10, rate=4, n=7500, seed=1)`."""
    request = validate(SampleRequest, law_body(SampleRequest, distribution, params, fields))
    require_json(request)
    with work.locally():
        body = respond.sample(request)
    draws = {"draws": body.pop("draws")} if "draws" in body else {}
    return sample_result(orjson.loads(dumps(body)) | draws)
