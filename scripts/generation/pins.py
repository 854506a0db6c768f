"""Pins for new laws and methods. An existing pin is never rewritten: stored requests depend on it."""

import json

from tests.support.cases import LAWS
from tests.support.pins import PINS, pins_of


def add_new_pins() -> None:
    pinned = json.loads(PINS.read_text())
    for name in LAWS:
        pinned[name] = pins_of(name) | pinned.get(name, {})
    lines = [f"{json.dumps(name)}: {json.dumps(pins)}" for name, pins in sorted(pinned.items())]
    PINS.write_text("{\n" + ",\n".join(lines) + "\n}\n")
