"""Where a command's work is done: in this process, or on a server."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeAlias
from urllib.parse import quote

import orjson
from pydantic import BaseModel

from variates import work
from variates.arrays import Json
from variates.client import Client
from variates.client.calls import Call, file_call
from variates.contract.requests import GradeFileRequest, PlotRequest, SampleRequest
from variates.distributions import catalogue
from variates.errors import InvalidRequest, quoted
from variates.sampling import respond
from variates.sampling.formats import DrawStream
from variates.sampling.listing import describe_catalogue, describe_law


class Local:
    def sample(self, request: SampleRequest) -> Json:
        return respond.sample(request)

    def stream(self, request: SampleRequest, format: str) -> Iterator[bytes]:
        return iter(DrawStream(request, format))

    def plot(self, request: PlotRequest) -> bytes:
        from variates.plots.plot import plot  # matplotlib is slow to import

        return plot(request).content

    def grade(self, request: GradeFileRequest, content: bytes) -> Json:
        from variates.grading.grade import grade_file

        return grade_file(request, content)

    def catalogue(self) -> Json:
        return describe_catalogue()

    def law(self, name: str) -> Json:
        return describe_law(catalogue.find(name))


def _body(request: BaseModel) -> Json:
    return request.model_dump(exclude_unset=True)


class Remote:
    def __init__(self, client: Client) -> None:
        self._client = client

    def sample(self, request: SampleRequest) -> Json:
        return self._client.post("/v1/sample", _body(request))

    def stream(self, request: SampleRequest, format: str) -> Iterator[bytes]:
        return self._client.stream_bytes(**_body(request.model_copy(update={"format": format})))

    def plot(self, request: PlotRequest) -> bytes:
        return self._client.plot(**_body(request))

    def grade(self, request: GradeFileRequest, content: bytes) -> Json:
        return dict(self._client.send(file_call(_body(request), content, orjson.loads)))

    def catalogue(self) -> Json:
        return self._client.send(Call("/v1/distributions", orjson.loads))

    def law(self, name: str) -> Json:
        return self._client.send(Call(f"/v1/distributions/{quote(name, safe='')}", orjson.loads))


Backend: TypeAlias = Local | Remote


@contextmanager
def open_backend(url: str | None, api_key: str | None) -> Iterator[Backend]:
    with work.locally():
        if not url:
            yield Local()
            return
        if not re.fullmatch(r"https?://(\[[0-9a-fA-F:]+\]|[^\s/:\[]+)(:\d{1,5})?(/\S*)?", url):
            raise InvalidRequest(f"{quoted(url)} is not a server's address. Write it as http://host:port.")
        with Client(url, api_key=api_key, retries=3) as client:
            yield Remote(client)
