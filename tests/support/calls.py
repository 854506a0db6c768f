"""The operations in this process, from plain dictionaries to plain JSON."""

import numpy as np
import orjson
import pytest

from variates.contract import requests
from variates.contract.encoding import dumps
from variates.contract.validation import validate
from variates.errors import InvalidRequest
from variates.grading import grade as grading
from variates.montecarlo import compare, estimate, integrate, means
from variates.sampling import evaluate, respond
from variates.sampling.plan import Plan

_OPERATIONS = {
    "sample": (requests.SampleRequest, respond.sample),
    "evaluate": (requests.EvaluateRequest, evaluate.evaluate),
    "integrate": (requests.IntegrateRequest, integrate.integrate),
    "estimate": (requests.EstimateRequest, estimate.estimate),
    "sample-means": (requests.SampleMeansRequest, means.sample_means),
    "compare": (requests.CompareRequest, compare.compare),
    "grade": (requests.GradeRequest, grading.grade),
}


def call(operation, **body):
    model, compute = _OPERATIONS[operation]
    return orjson.loads(dumps(compute(validate(model, body))))


def report(distribution, params=None, **fields):
    seed = {} if "uniforms" in fields else {"seed": 1}
    return call("sample", distribution=distribution, params=params, **seed | fields)


def plan_of(distribution, params=None, **fields):
    seed = {} if "uniforms" in fields else {"seed": 1}
    return Plan(
        validate(requests.DrawRequest, {"distribution": distribution, "params": params} | seed | fields)
    )


def draws_of(distribution, params=None, **fields):
    plan = plan_of(distribution, params, **fields)
    return plan.start().draw(plan.n)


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
