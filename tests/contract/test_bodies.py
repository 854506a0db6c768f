import typing

import pytest

from variates.contract import assignments, bodies, responses

MODELS = vars(responses) | vars(assignments)
SHARED = [name for name, value in vars(bodies).items() if typing.is_typeddict(value) and name in MODELS]


@pytest.mark.parametrize("name", SHARED)
def test_what_an_operation_returns_is_what_the_schema_says(name):
    body, fields = getattr(bodies, name), MODELS[name].model_fields
    # Gradescope's own switches for plain text are not ours to describe.
    assert {key for key in body.__annotations__ if not key.endswith("_format")} == set(fields)
    assert {key for key, field in fields.items() if field.is_required()} <= body.__required_keys__
