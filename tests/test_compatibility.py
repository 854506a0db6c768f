"""Nothing that a release offered may be lost or narrowed. Each release has a folder in data/released."""

import copy
import json
import math

import numpy as np
import pytest

import variates
from tests.support.pins import NATIVE_PINS, PINS
from tests.support.servers import ROOT
from tests.support.surface import surface
from variates.api.app import create_app

RELEASED = ROOT / "tests/data/released"
RELEASES = pytest.mark.parametrize("release", sorted(RELEASED.glob("*.*.*")), ids=lambda p: p.name)


def each_released(name):
    return pytest.mark.parametrize("file", sorted(RELEASED.glob(f"*/{name}")), ids=lambda p: p.parent.name)


def load(path):
    return json.loads(path.read_text("utf-8"))


class Schemas:
    """Compares two OpenAPI documents."""

    def __init__(self, old, new):
        self.old, self.new = old, new

    def alternatives(self, schema, document):
        while "$ref" in schema:
            schema = document["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
        if "anyOf" in schema:
            return [each for member in schema["anyOf"] for each in self.alternatives(member, document)]
        kinds = schema.get("type")
        return [schema | {"type": kind} for kind in kinds] if isinstance(kinds, list) else [schema]

    def losses(self, old, new, place, sent):
        """For what is sent, values no longer taken; for what is received, fields no longer given."""
        for before in self.alternatives(old, self.old):
            options = [
                list(self._losses(before, after, place, sent)) for after in self.alternatives(new, self.new)
            ]
            yield from min(options, key=lambda found: (any("type" in loss for loss in found), len(found)))

    def _losses(self, old, new, place, sent):
        if new.get("type") not in (old.get("type"), None) and (old.get("type"), new["type"]) != (
            "integer",
            "number",
        ):
            yield f"{place}: type {old.get('type')}"
            return
        if sent:
            # Release 1.0.0 wrote some bounds under pydantic's names.
            for sign, names in ((1, ("maximum", "le")), (-1, ("minimum", "ge")), (-1, ("exclusiveMinimum",)),
                                (1, ("maxItems",)), (-1, ("minItems",)), (1, ("maxLength",))):  # fmt: skip
                before, after = (
                    min(sign * s.get(name, sign * math.inf) for name in names) for s in (old, new)
                )
                if after < before:
                    yield f"{place}: {names[0]}"
            if "enum" in new and not set(old.get("enum", [object()])) <= set(new["enum"]):
                yield f"{place}: enum"
        required = [set(schema.get("required", ())) for schema in (old, new)]
        for name in required[sent] - required[not sent]:
            yield f"{place}.{name}: required"
        for name, member in old.get("properties", {}).items():
            if name not in new.get("properties", {}):
                yield f"{place}.{name}: lost"
                continue
            was, now = (
                each.get("default", each.get("x-default")) for each in (member, new["properties"][name])
            )
            if sent and was not in (None, now):
                yield f"{place}.{name}: default"
            yield from self.losses(member, new["properties"][name], f"{place}.{name}", sent)
        if "items" in old:
            yield from self.losses(old["items"], new.get("items", {}), f"{place}[]", sent)

    def all_losses(self):
        for path, verbs in self.old["paths"].items():
            for verb, old in verbs.items():
                new, place = self.new["paths"].get(path, {}).get(verb), f"{verb} {path}"
                if new is None or new["operationId"] != old["operationId"]:
                    yield f"{place}: lost"
                    continue
                before, after = (self._as_object(entry) for entry in (old, new))
                yield from self.losses(before, after, place, True)
                for sent, part in (
                    (True, lambda e: e.get("requestBody", {})),
                    (False, lambda e: e["responses"]["200"]),
                ):
                    for media, content in part(old).get("content", {}).items():
                        if media not in (offered := part(new).get("content", {})):
                            if not (sent and "application/octet-stream" in offered):  # that takes any bytes
                                yield f"{place} {media}: lost"
                        elif "schema" in content:
                            yield from self.losses(
                                content["schema"], part(new)["content"][media]["schema"], place, sent
                            )

    def _as_object(self, entry):
        # The name of an exploded object never reaches the wire.
        named = {"*" if p.get("explode") else p["name"]: p for p in entry.get("parameters", ())}
        properties = {name: p["schema"] for name, p in named.items()}
        return {
            "properties": properties,
            "required": [name for name, p in named.items() if p.get("required")],
        }


@RELEASES
def test_the_http_contract_holds(release):
    assert sorted(set(Schemas(load(release / "openapi.json"), create_app().openapi()).all_losses())) == []


def test_a_narrowed_contract_is_noticed():
    old = create_app().openapi()
    new = copy.deepcopy(old)
    del new["paths"]["/v1/batch"], new["components"]["schemas"]["Fit"]["properties"]["p_value"]
    new["components"]["schemas"]["SampleRequest"]["properties"]["n"]["maximum"] = 10
    found = set(Schemas(old, new).all_losses())
    assert {
        "post /v1/batch: lost",
        "post /v1/sample.fit.p_value: lost",
        "post /v1/sample.n: maximum",
    } <= found


@RELEASES
def test_python_signatures_flags_and_settings_hold(release):
    old, new = load(release / "surface.json"), surface()
    for name, before in old["functions"].items():
        # A parameter that was required may have gained a default.
        required = {each for each, _, default in before if default is None}
        after = [
            [each, kind, None if each in required else given] for each, kind, given in new["functions"][name]
        ]
        positional = [parameter for parameter in before if parameter[1].startswith("POSITIONAL")]
        assert after[: len(positional)] == positional, name
        assert all(parameter in after for parameter in before), name
        assert all(
            default is not None or kind[:3] == "VAR"
            for each, kind, default in after
            if [each, kind, default] not in before
        )
    for name, bases in old["bases"].items():
        assert set(bases) <= set(new["bases"][name])
    for name, before in old["commands"].items():
        after = new["commands"][name]
        assert after["arguments"] == before["arguments"], name
        assert {flag: after["flags"].get(flag) for flag in before["flags"]} == before["flags"], name
        assert not any(
            required for flag, (required, *_) in after["flags"].items() if flag not in before["flags"]
        )
    assert set(old["settings"]) <= set(new["settings"])


@RELEASES
def test_released_pins_are_unchanged(release):
    today = load(PINS)
    for name, pins in load(release / "digests.json").items():
        assert pins.items() <= today[name].items(), name


@each_released("native.json")
def test_released_native_pins_are_unchanged(file):
    assert load(file).items() <= load(NATIVE_PINS).items()


@each_released("requests.json")
def test_stored_requests_give_their_draws(file):
    for stored in load(file):
        answer = variates.post(stored["path"], stored["request"])
        if "digest" in stored:
            assert answer["digest"] == stored["digest"], stored["request"]
        else:
            assert np.ravel(answer["draws"])[-3:] == pytest.approx(stored["last_draws"], rel=1e-9)


@each_released("seeds.json")
def test_a_stored_assignment_gives_its_students_their_seeds(file):
    assignment, seeds = file.with_name("assignment.toml"), load(file)
    assert {student: variates.mark(assignment, {}, student=student).seed for student in seeds} == seeds
