"""Every failure as a response."""

import traceback

from fastapi import Request, Response
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from variates.api.telemetry import CLIENT_LEFT, Visit, log
from variates.contract.media import PROBLEM
from variates.contract.problems import as_problem
from variates.encoding.json_text import dumps
from variates.errors import NotFound, VariatesError, quoted, suggest
from variates.runtime.memory import busy

_HEADERS = {401: {"www-authenticate": "Bearer"}, 503: {"retry-after": "1"}}


def problem_response(error: VariatesError, status: int | None = None) -> Response:
    if error.code == "client_left":
        return Response(status_code=CLIENT_LEFT)
    problem = as_problem(error, status)
    headers = {"cache-control": "no-store"} | _HEADERS.get(problem["status"], {})
    return Response(dumps(problem), problem["status"], headers, PROBLEM)


def explained(error: Exception, visit: Visit) -> VariatesError:
    if isinstance(error, ClientDisconnect):
        error = VariatesError("The client left, or stalled for too long.", code="client_left")
    elif isinstance(error, MemoryError):
        error = busy("its memory is taken")
    elif not isinstance(error, VariatesError):
        log({"request_id": visit.id, "traceback": traceback.format_exception(error)})
        error = VariatesError(
            "The server failed on this request, and that is its own fault. Report the X-Request-ID header.",
            code="internal_error",
        )
    visit.code = error.code
    return error


async def on_http_exception(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    path = request.scope["path"].removeprefix(request.scope.get("root_path", ""))
    routes = [route for route in request.app.routes if hasattr(route, "methods")]
    headers, failure = dict(error.headers or {}), VariatesError(str(error.detail))
    if error.status_code == 405:
        verbs = {verb for route in routes if route.path_regex.match(path) for verb in route.methods}
        headers = {"allow": ", ".join(sorted(verbs or {"GET", "HEAD"}))}
        detail = f"This path does not take that method. Use {headers['allow']}."
        failure = VariatesError(detail, code="method_not_allowed")
    elif error.status_code == 404:
        offer = suggest(path, (route.path for route in routes if route.path.startswith("/v1")))
        failure = NotFound(f"There is nothing at {quoted(path)}. {offer}".strip())
    response = problem_response(failure, error.status_code)
    response.headers.update(headers)
    return response
