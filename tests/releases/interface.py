"""Lists what other programs can rely on. Each entry is a name and its words, under a heading.

A module's heading has its names, members and signatures. A word that ends in ! must be given.
"""

import argparse
import ast
import dis
import enum
import importlib
import inspect
import pkgutil
import re
import sys
import tempfile
from pathlib import Path

from fastapi.openapi.utils import get_openapi
from fastapi.routing import iter_route_contexts

from app.accounts import permissions
from app.accounts.models import Role
from app.cli import main
from app.refusals import RefusalError
from app.service import Service
from app.settings import Settings
from app.storage.database import Database
from app.web.application import create_application

PACKAGES = ("app", "checkers", "judge")


def is_ours(thing):
    return str(getattr(thing, "__module__", "")).partition(".")[0] in PACKAGES


def public(names):
    return sorted({name for name in names if not name.startswith("_")})


def parameters(function):
    """In order, with * before those that are given only by name."""
    words = []
    for each in inspect.signature(function).parameters.values():
        if each.kind in (each.VAR_POSITIONAL, each.KEYWORD_ONLY) and "*" not in words:
            words += ["..."] * (each.kind is each.VAR_POSITIONAL) + ["*"]
        if each.kind is each.VAR_KEYWORD:
            words += ["*"] * ("*" not in words) + ["**"]
        elif each.kind is not each.VAR_POSITIONAL:
            words.append(each.name + "!" * (each.default is each.empty))
    return words


def members(kind):
    if issubclass(kind, enum.StrEnum):
        yield from (f"{name}={member.value}" for name, member in kind.__members__.items())
    elif issubclass(kind, enum.Enum):
        yield from kind.__members__
    for base in filter(is_ours, kind.__mro__):
        yield from set(vars(base)) - set(getattr(kind, "__members__", ())) - {"model_config"}
        yield from inspect.get_annotations(base)
        if inspect.isfunction(start := vars(base).get("__init__")):
            yield from (step.argval for step in dis.get_instructions(start) if step.opname == "STORE_ATTR")


def entries_of(module, names):
    found = {"names": [name for name in names if hasattr(module, name)]}
    for name in found["names"]:
        thing = getattr(module, name)
        if not is_ours(thing):
            continue
        if inspect.isclass(thing):
            found[name] = public(members(thing))
            for member in found[name]:
                if inspect.isroutine(method := getattr(thing, member, None)) and is_ours(method):
                    found[f"{name}.{member}()"] = parameters(method)
            if inspect.isfunction(thing.__init__) and not issubclass(thing, enum.Enum):
                found[f"{name}()"] = parameters(thing)
        elif inspect.isfunction(inspect.unwrap(thing)):
            found[f"{name}()"] = parameters(thing)
    return found


def own_names(module):
    """Those that it defines, or passes on in its __all__."""
    yield from getattr(module, "__all__", ())
    for node in ast.parse(Path(module.__file__).read_bytes()).body:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            names = (each for each in ast.walk(node) if isinstance(each, ast.Name))
            yield from (each.id for each in names if isinstance(each.ctx, ast.Store))


def modules():
    for package in map(importlib.import_module, PACKAGES):
        inner = (each.name for each in pkgutil.walk_packages(package.__path__, f"{package.__name__}."))
        for name in (package.__name__, *inner):
            if "._" not in name:
                module = importlib.import_module(name)
                yield name, entries_of(module, public(own_names(module)))


def commands(parser):
    words, arguments = [], 0
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for inner in action.choices.values():
                yield from commands(inner)
            continue
        arguments += not action.option_strings
        for name in action.option_strings or [f"{arguments}:{action.metavar}"]:
            words.append(name + "=" * (name[0] == "-" and action.nargs != 0) + "!" * action.required)
    yield parser.prog, words


def keys(schema, components, path, within=()):
    """The path of every key, and of each value that a key may be chosen from."""
    if name := schema.get("$ref", "").rpartition("/")[2]:
        if name not in within:
            yield from keys(components[name], components, path, (*within, name))
        return
    yield from (f"{path}={value}".replace(" ", "_") for value in schema.get("enum", ()))
    for inner in (*schema.get("anyOf", ()), schema.get("items"), schema.get("additionalProperties")):
        if isinstance(inner, dict):
            yield from keys(inner, components, path, within)
    for key, inner in schema.get("properties", {}).items():
        yield f"{path}.{key}" + "!" * (path.startswith("body") and key in schema.get("required", ()))
        yield from keys(inner, components, f"{path}.{key}", within)


def routes(application):
    """With the roles that may use each, its parameters, and the keys of its request and its answer."""
    described = get_openapi(title="Sudija", version="1", routes=application.routes)
    components = described["components"]["schemas"]
    for route in iter_route_contexts(application.routes):
        for method in sorted(getattr(route, "methods", None) or ()):
            words = [f"@{role or 'anyone'}" for role in (None, *Role) if may(role, route.endpoint.permission)]
            operation = described["paths"].get(route.path_format, {}).get(method.lower(), {})
            asked = (each for each in operation.get("parameters", ()) if each["in"] != "path")
            words += [f"?{each['name']}" + "!" * each["required"] for each in asked]
            parts = {"body": operation.get("requestBody", {})} | operation.get("responses", {})
            for label, part in parts.items():
                for content in part.get("content", {}).values() if label != "422" else ():
                    words += keys(content["schema"], components, label)
            yield f"{method} {re.sub(r'{[^}]*}', '{}', route.path)}", list(dict.fromkeys(words))


def may(role, permission):
    try:
        permissions.require(role and permissions.Viewer(1, "someone", role, 1), permission)
    except RefusalError:
        return False
    return True


def outside():
    """What is not reached by an import."""
    with tempfile.TemporaryDirectory() as folder:
        application = create_application(Service(Settings(), Database(f"sqlite:///{folder}/sudija.db")))
    return {
        "the commands": dict(commands(main._parser())),
        "the settings": {"SUDIJA_": [name.upper() for name in Settings.model_fields]},
        "the routes": dict(routes(application)),
    }


def read(path):
    listing = {}
    for line in path.read_text().splitlines():
        if line.startswith(" "):
            name, _, words = line.strip().partition(" :")
            listing[next(reversed(listing))][name] = words.split()
        else:
            listing[line] = {}
    return listing


if __name__ == "__main__":
    with open(Path(sys.argv[1], "interface.txt"), "w") as file:
        for heading, entries in (*modules(), *outside().items()):
            print(heading, file=file)
            for name, words in entries.items():
                print(f" {name} :", *words, file=file)
