"""All that a program can lean on besides HTTP. `python -m tests.support.surface` prints it, for a release."""

import inspect
import json
from pathlib import Path

import typer

import variates
from variates import cli
from variates.api.app import create_app
from variates.settings import Settings


def _signature(function):
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def surface():
    functions, bases = {"api.app.create_app": _signature(create_app)}, {}
    for name in variates.__all__:
        value = getattr(variates, name)
        functions[name] = _signature(value)
        if inspect.isclass(value):
            bases[name] = [base.__name__ for base in value.__mro__]
            for member, method in inspect.getmembers(value, inspect.isfunction):
                if not member.startswith("_") and method.__module__.startswith("variates"):
                    functions[f"{name}.{member}"] = _signature(method)
    root = typer.main.get_command(cli.app)
    commands = {
        name: {
            "arguments": [p.required for p in command.params if p.param_type_name == "argument"],
            "flags": {
                flag: [p.required, str(p.default) if isinstance(p.default, Path) else p.default, p.envvar]
                for p in command.params
                if p.param_type_name == "option"
                for flag in p.opts
            },
        }
        for name, command in {"": root, **root.commands}.items()
    }
    return {
        "functions": functions,
        "bases": bases,
        "commands": commands,
        "settings": list(Settings.model_fields),
    }


if __name__ == "__main__":
    print(json.dumps(surface(), indent=1))
