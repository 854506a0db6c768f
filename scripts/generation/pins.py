"""Pins for new laws and methods. An existing pin is never rewritten: stored requests depend on it."""

import json
from pathlib import Path

from tests.support.cases import LAWS
from tests.support.pins import MODEL_PINS, NATIVE_PINS, PINS, model_pins, native_pins, pins_of


def add_new_pins() -> None:
    pinned = json.loads(PINS.read_text())
    for name in LAWS:
        pinned[name] = pins_of(name) | pinned.get(name, {})
    _write(PINS, pinned)
    _write(NATIVE_PINS, native_pins() | json.loads(NATIVE_PINS.read_text()))
    _write(MODEL_PINS, model_pins() | json.loads(MODEL_PINS.read_text()))


def _write(path: Path, pinned: dict[str, object]) -> None:
    lines = [f"{json.dumps(name)}: {json.dumps(pins)}" for name, pins in sorted(pinned.items())]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")
