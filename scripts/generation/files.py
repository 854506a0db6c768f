"""The schema and the reference pages."""

import json
from pathlib import Path

from scripts.generation.pages import distributions_page, settings_page
from tests.support.servers import ROOT
from variates.api.openapi import openapi_document


def generated_files() -> dict[Path, str]:
    return {
        ROOT / "openapi/openapi.json": json.dumps(openapi_document(), indent=1, ensure_ascii=False) + "\n",
        ROOT / "docs/distributions.md": distributions_page(),
        ROOT / "docs/settings.md": settings_page(),
    }
