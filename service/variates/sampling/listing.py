"""The catalogue as clients see it."""

from functools import cache

from variates.arrays import Json
from variates.contract import bodies
from variates.distributions import catalogue
from variates.distributions.base.continuous import Continuous
from variates.distributions.base.law import ACCEPT_REJECT, Distribution, Method
from variates.distributions.native import generators_with
from variates.distributions.parameters.lists import Numbers
from variates.distributions.parameters.scalars import Choice, Parameter, Placing, Real
from variates.distributions.scipy_laws.shapes import SHAPES
from variates.distributions.texts.calls import order_of
from variates.runtime import work


def describe_parameter(family: type[Distribution], parameter: Parameter) -> Json:
    section = {
        "name": parameter.name,
        "type": parameter.type,
        "description": parameter.description,
        "domain": parameter.domain,
        "required": catalogue.is_required(family, parameter),
        "default": parameter.default,
        "aliases": list(parameter.aliases),
    }
    if isinstance(parameter, Real | Numbers):
        section |= {"minimum": parameter.minimum, "maximum": parameter.maximum}
    if isinstance(parameter, Choice):
        section["choices"] = list(parameter.choices)
    if isinstance(parameter, Placing):
        section["role"] = parameter.role
    return section | ({"alternative_to": parameter.of} if parameter.of else {})


@cache
def describe_law(family: type[Distribution]) -> bodies.LawEntry:
    work.heavy()
    example = catalogue.build(family.name, family.example)

    def portable(method: Method) -> bool:
        if method.build is None:
            has_closed_ratio = isinstance(example, Continuous) and example.classroom_envelope() is not None
            return method is ACCEPT_REJECT and has_closed_ratio
        return example.portable and example.sampler(method.name).portable

    return {
        "name": family.name,
        "aliases": list(family.aliases),
        "kind": family.kind,
        "description": " ".join((family.__doc__ or "").split()),
        "formula": family.formula,
        "parameters": [describe_parameter(family, parameter) for parameter in family.parameters],
        "order": order_of(family),
        "example": family.example,
        "default_method": example.default_method,
        "methods": [
            {
                "name": method.name,
                "family": method.family,
                "exact": method.exact,
                "portable": portable(method),
                "description": method.description,
                "reference": method.reference,
            }
            for method in family.methods.values()
        ],
        "native": generators_with(family.name),
        "equivalents": {
            "r": family.in_r or None,
            "numpy": family.in_numpy or None,
            "scipy": family.in_scipy or None,
        },
    }


def describe_catalogue() -> bodies.Catalogue:
    laws = [describe_law(family) for family in catalogue.all_laws().values()]
    return {"distributions": laws, "scipy": [f"scipy.{name}" for name in SHAPES]}
