"""Every limit and option, read from `VARIATES_*` environment variables."""

from functools import cached_property
from typing import Literal

from pydantic import Field, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from variates.errors import InvalidRequest


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="VARIATES_", frozen=True, env_ignore_empty=True)

    max_json_values: int = Field(10**7, ge=1, description="Values in one JSON response or batch.")
    max_stream_values: int = Field(
        10**9, ge=1, description="Values in one stream, or in a report that leaves out `draws`."
    )
    max_uniforms: int = Field(10**9, ge=1, description="Expected uniforms for one JSON request or batch.")
    max_stream_uniforms: int = Field(
        10**10, ge=1, description="Expected uniforms for one stream, or a report that leaves out `draws`."
    )
    max_batch_requests: int = Field(10_000, ge=1, description="Requests in one batch.")
    max_body_bytes: int = Field(32 * 2**20, ge=1, description="A request body, and an xlsx file unpacked.")
    max_expression_length: int = Field(2000, ge=1, description="Characters in a formula.")
    max_expression_depth: int = Field(50, ge=1, le=100, description="Levels of nesting in a formula.")
    max_recipe_length: int = Field(100_000, ge=1, description="Characters in a recipe.")
    max_recipe_bytes: int = Field(2**29, ge=1, description="Memory that a recipe's values may hold at once.")
    max_seconds: float = Field(30, gt=0, description="Computing time for one JSON request.")
    max_stream_seconds: float = Field(900, gt=0, description="Duration of one stream.")
    max_streams: int = Field(32, ge=1, description="Streams open at once, per worker.")
    client_timeout_seconds: float = Field(
        30, gt=0, description="How long a client may stall while it sends a body or reads a response."
    )
    pool_threads: int = Field(2, ge=1, description="Threads in each lane of the pool, per worker.")
    pool_queue: int = Field(64, ge=0, description="Requests that may wait in each lane, per worker.")
    pool_wait_seconds: float = Field(10, gt=0, description="How long a request may wait for a thread.")
    shutdown_seconds: int = Field(60, ge=1, description="How long the process may go on after SIGTERM.")
    memory_budget_bytes: int = Field(
        2**30, ge=1, description="Memory for bodies, samples and responses in flight, per worker."
    )
    run_code: bool = Field(False, description="Whether a server runs real R and Python: `--run-code`.")
    sandbox: Literal["bubblewrap", "user", "none"] = Field(
        "bubblewrap", description="What confines code: `bubblewrap`, an unprivileged `user`, or `none`."
    )
    rscript: str = Field("Rscript", description="The program that runs R.")
    python: str = Field("", description="The Python that runs scripts. Empty: the one that runs us.")
    max_script_bytes: int = Field(2**31, ge=2**27, description="Memory for a script in real R or Python.")
    max_code_seconds: float = Field(
        300, gt=0, description="Duration of all that is done with one student's code, or with one script."
    )
    api_keys: SecretStr = Field(
        SecretStr(""), description="Comma-separated bearer tokens. Empty: no key is needed."
    )
    cors_origins: str = Field("", description="Comma-separated origins that browsers may call from.")
    root_path: str = Field(
        "", pattern=r"^(/[\w.~-]+)*/?$", description="The prefix under which a proxy serves us, as /variates."
    )

    @cached_property
    def bearer_tokens(self) -> tuple[str, ...]:
        return tuple(key.strip() for key in self.api_keys.get_secret_value().split(",") if key.strip())

    @field_validator("api_keys")
    @classmethod
    def _holds_a_key(cls, keys: SecretStr) -> SecretStr:
        if keys.get_secret_value() and not keys.get_secret_value().strip(", "):
            raise ValueError("it holds no key, which would leave the server open")
        return keys


def read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        problem = error.errors()[0]
        name = f"VARIATES_{problem['loc'][0]}".upper()
        raise InvalidRequest(f"{name} is wrong: {problem['msg']}. Correct it, or unset it.") from None
