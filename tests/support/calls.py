"""The operations in this process, from plain dictionaries to plain JSON."""

import numpy as np
import orjson
import pytest

from variates import operations
from variates.contract import requests
from variates.contract.validation import validate
from variates.encoding.json_text import dumps
from variates.errors import InvalidRequest
from variates.sampling.job import Job


def call(operation, **body):
    model, compute = operations.BY_PATH[f"/v1/{operation}"]
    return orjson.loads(dumps(compute(validate(model, body))))


def report(distribution, params=None, **fields):
    seed = {} if "uniforms" in fields else {"seed": 1}
    return call("sample", distribution=distribution, params=params, **seed | fields)


def job_of(distribution, params=None, **fields):
    seed = {} if "uniforms" in fields else {"seed": 1}
    return Job(
        validate(requests.DrawRequest, {"distribution": distribution, "params": params} | seed | fields)
    )


def draws_of(distribution, params=None, **fields):
    job = job_of(distribution, params, **fields)
    return job.start().draw(job.n)


def graded(draws, distribution, params=None, **fields):
    return call("grade", distribution=distribution, params=params, draws=np.asarray(draws).tolist(), **fields)


def refusal(function, *arguments, **fields):
    with pytest.raises(InvalidRequest) as caught:
        function(*arguments, **fields)
    return caught.value


def codes(remarks):
    return [remark["code"] for remark in remarks]


def failed_checks(grade):
    return [check["name"] for check in grade["checks"] if not check["passed"]]
