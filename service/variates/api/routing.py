"""Path operations whose bodies are read late, and whose failures are problems.

FastAPI would read and parse a body first, whole and on the event loop. Ours may hold millions of
draws, so it is handed a placeholder, which `Exchange` fills once the caller has been admitted.
"""

import asyncio
import inspect
from collections.abc import Callable, Coroutine, Mapping
from typing import Annotated, Any, TypeAlias, TypeVar

from fastapi import Body, Path, Request, Response
from fastapi.routing import APIRoute
from pydantic import BaseModel, BeforeValidator
from starlette.exceptions import HTTPException

from variates.api.dependencies import get_pool, get_settings, open_exchange, require_key
from variates.api.problems import explained, problem_response
from variates.arrays import Json
from variates.runtime.memory import busy

T = TypeVar("T")
Handler: TypeAlias = Callable[[Request], Coroutine[Any, Any, Response]]


class Awaited:
    def __init__(self, models: Any) -> None:
        self.models, self.request = models, None


class _Unread(Request):
    async def body(self) -> Any:
        return self.scope["variates.body"]

    json = body


Posted: TypeAlias = Annotated[T, BeforeValidator(lambda awaited: awaited.request), Body()]
Name = Annotated[str, Path(description="A name or alias from /v1/distributions.")]


class Route(APIRoute):
    def get_route_handler(self) -> Handler:
        solve, wanted = super().get_route_handler(), tuple(inspect.signature(self.endpoint).parameters)
        # A router that includes a finished route asks for another handler, with dependencies of its own.
        untouched = not self.dependencies and not hasattr(self, "app")
        all_ours = untouched and {*wanted} <= {"request", "exchange", *self.param_convertors}
        body = self.body_field.field_info.annotation if self.body_field else None

        async def handle(request: Request) -> Response:
            scope = request.scope
            visit = scope["variates.visit"]
            visit.route = self.path
            if body:
                scope["variates.body"] = Awaited(body)
            try:
                if not all_ours or scope["app"].dependency_overrides:
                    return await solve(_Unread(scope, request.receive))
                response: Response = await self.endpoint(**await _own_arguments(request, wanted))
                return response
            except HTTPException:
                raise
            except Exception as error:
                return problem_response(explained(error, visit))
            except asyncio.CancelledError:
                if not request.app.state.pool.draining:
                    raise
                return problem_response(explained(busy("it is shutting down"), visit))

        return handle


async def _own_arguments(request: Request, wanted: tuple[str, ...]) -> Json:
    """What FastAPI's solver comes to while no dependency is added or overridden.

    The solver itself would add a sixth to a small request.
    """
    given = {"request": request, **request.path_params}
    if "exchange" in wanted:
        settings = await get_settings(request)
        await require_key(request, settings)
        given["exchange"] = await open_exchange(request, None, await get_pool(request), settings)
    if awaited := request.scope.get("variates.body"):
        given["request"] = awaited.request
    return {name: given[name] for name in wanted}


def documented(model: Any, media: Mapping[str, str] = {}, query: type[BaseModel] | None = None) -> Json:
    """For the schema alone: a result is encoded from its arrays, and never passes through its model."""
    content: Json = {kind.partition(";")[0]: {} for kind in media.values()}
    return {
        "responses": {
            200: {"description": "The result.", "content": content} | ({"model": model} if model else {})
        },
        "openapi_extra": {"x-query": query.__name__} if query else None,
    } | ({} if model else {"response_class": Response})
