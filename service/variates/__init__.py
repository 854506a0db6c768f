"""Random variates, with the method that made them, their statistics and the theory beside them."""

from typing import TYPE_CHECKING, Any

from variates.errors import (
    BodyTooLarge,
    Busy,
    Forbidden,
    InvalidRequest,
    NotFound,
    TooCostly,
    Unauthorized,
    Unreachable,
    Unreadable,
    VariatesError,
    nearest,
)
from variates.runtime.lock import load

if TYPE_CHECKING:
    from variates.client import AsyncClient, Client
    from variates.local.functions import (
        batch,
        catalogue,
        compare,
        describe,
        estimate,
        evaluate,
        fit,
        fit_file,
        grade,
        grade_estimate,
        grade_file,
        integrate,
        mark,
        model,
        model_bytes,
        plot,
        plot_file,
        plot_request,
        post,
        sample,
        sample_means,
        simulate,
        stream,
        stream_bytes,
    )
    from variates.local.law_object import Law, law
    from variates.results import SampleResult

__version__ = "1.2.0"
__all__ = [
    "AsyncClient",
    "BodyTooLarge",
    "Busy",
    "Client",
    "Forbidden",
    "InvalidRequest",
    "Law",
    "NotFound",
    "SampleResult",
    "TooCostly",
    "Unauthorized",
    "Unreachable",
    "Unreadable",
    "VariatesError",
    "batch",
    "catalogue",
    "compare",
    "describe",
    "estimate",
    "evaluate",
    "fit",
    "fit_file",
    "grade",
    "grade_estimate",
    "grade_file",
    "integrate",
    "law",
    "mark",
    "model",
    "model_bytes",
    "plot",
    "plot_file",
    "plot_request",
    "post",
    "sample",
    "sample_means",
    "simulate",
    "stream",
    "stream_bytes",
]  # fmt: skip

_HOMES = {
    "AsyncClient": "client",
    "Client": "client",
    "Law": "local.law_object",
    "law": "local.law_object",
    "SampleResult": "results",
}


def __getattr__(name: str) -> Any:
    """Imports on demand, so that the client never loads numba, and `variates --help` is quick."""
    if name == "dask":
        return load("variates.dask")
    if name not in __all__:
        meant = nearest(name, __all__)
        cure = (
            f"Did you mean '{meant}'?" if meant else f"A law is named in a call: variates.sample({name!r})."
        )
        raise AttributeError(f"module 'variates' has no attribute {name!r}. {cure}")
    return globals().setdefault(name, getattr(load(f"variates.{_HOMES.get(name, 'local.functions')}"), name))


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
