"""Between a request's seed and generator, and the origin of its uniforms."""

from collections.abc import Iterator

import numpy as np

from variates.arrays import Json
from variates.contract.requests import Randomness, Uniforms
from variates.contract.validation import fields_of
from variates.distributions.base.law import Distribution, Method, Note
from variates.errors import InvalidRequest
from variates.streams.generators import Congruence, Origin
from variates.streams.seeds import echo_seed, resolve_seed, resolve_state


def origin_of(request: Randomness, antithetic: bool = False) -> Origin:
    if request.stream is not None and request.generator != "pcg64":
        raise InvalidRequest(
            "Only the generator 'pcg64' has substreams. Use it, or leave 'stream' out.", field="stream"
        )
    if request.generator != "lcg":
        if request.lcg:
            raise InvalidRequest(
                "These constants need the generator 'lcg'. Name it, or leave them out.", field="lcg"
            )
        seed = resolve_seed(request.seed, request.generator)
        return Origin(seed, request.generator, request.stream, antithetic, None, request.skip)
    congruence = Congruence(**dict(request.lcg)) if request.lcg else Congruence()
    return Origin(
        resolve_state(request.seed, congruence), "lcg", None, antithetic, None, request.skip, congruence
    )


def origin_of_draws(request: Uniforms) -> Origin:
    if request.uniforms is None:
        return origin_of(request, request.antithetic)
    usual = fields_of(type(request))["generator"].default
    if request.seed is not None or request.stream is not None or request.generator != usual:
        raise InvalidRequest(
            "'uniforms' take the place of 'seed', 'generator' and 'stream'. Give one or the other.",
            field="uniforms",
        )
    return Origin(
        antithetic=request.antithetic, supplied=np.array(request.uniforms, float), skip=request.skip
    )


def canonical_origin(origin: Origin) -> Json:
    section: Json = {"seed": echo_seed(origin.seed), "generator": origin.generator}
    if origin.supplied is not None:
        section = {"uniforms": origin.supplied}
    if origin.substream is not None:
        section["stream"] = origin.substream
    if origin.generator == "lcg":
        section["lcg"] = {name: echo_seed(value) for name, value in origin.congruence._asdict().items()}
    if origin.skip:
        section["skip"] = origin.skip
    return section | ({"antithetic": True} if origin.antithetic else {})


def notes_on_uniforms(origin: Origin, law: Distribution, method: Method) -> Iterator[Note]:
    """Only under inversion does each draw follow its own uniform, as these options suppose."""
    if method.family == "inverse":
        if origin.skip and law.dimension:
            message = (
                f"'skip' counts uniforms, and a draw takes {law.dimension}. Skip that many for each draw."
            )
            yield Note("skip_counts_uniforms", message)
        return
    can_invert = any(each.family == "inverse" for each in law.methods.values())
    cure = (
        "Use the method 'inverse'" if can_invert else "That needs the method 'inverse', which this law lacks"
    )
    if origin.antithetic:
        message = f"Under '{method.name}' these draws need not mirror the plain ones, nor reduce variance."
        yield Note("antithetic_needs_inversion", f"{message} {cure}.")
    if origin.skip:
        message = (
            f"'skip' counts uniforms, and '{method.name}' may take several for a draw, so this is no second "
            f"page, and may repeat draws. {cure}. For fresh draws, give another 'stream' or seed."
        )
        yield Note("skip_counts_uniforms", message)
    if origin.supplied is not None:
        message = (
            f"'{method.name}' needs independent uniforms. From Sobol, stratified or sorted points its draws "
            f"follow another law. {cure}."
        )
        yield Note("uniforms_need_inversion", message)
