"""The parts of a statement in LaTeX. A package has them in any of three forms."""

import io
import itertools
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from checkers.messages import say
from judge.packages.members import Member
from judge.packages.polygon.package import Package

# What follows the legend, in order.
SECTIONS = ("input", "output", "interaction", "scoring", "example", "notes")

# An input and its output.
Example = tuple[Member, Member | None]

_WRITTEN = [name for name in ("legend", *SECTIONS) if name != "example"]
_COMMANDS = {"InputFile": "input", "OutputFile": "output", "Interaction": "interaction", "Scoring": "scoring"}
_COMMANDS |= {"Example": "example", "Examples": "example", "Note": "notes", "Notes": "notes"}
_COMMAND = re.compile(rf"^[ \t]*\\({'|'.join(_COMMANDS)})(?![a-zA-Z])", re.M)
_EXAMPLES = re.compile(r"\\begin\{(example(?:wide)?)\}.*?(?:\\end\{\1\}|\Z)", re.S)
_EXAMPLE = re.compile(r"^[ \t]*\\exmp" + r"\{%?((?:\\.|[^{}\\])*)\}" * 2, re.M | re.S)


@dataclass(frozen=True)
class Sections:
    """`source` is the file or folder that the `texts` came from."""

    source: str
    texts: Mapping[str, str]
    examples: Sequence[Example] = ()


def read_sections(package: Package, language: str) -> Sections:
    forms = (read(package, language) for read in (_from_files, _from_properties, _from_document))
    sections = next((each for each in forms if any(each.texts.values())), Sections("", {}))
    for folder in (f"statement-sections/{language}", f"statements/{language}"):
        inputs = (package.find(f"{folder}/example.{number:02}") for number in itertools.count(1))
        found = itertools.takewhile(bool, inputs)
        if examples := [(each, package.find(f"{each.name}.a")) for each in found if each]:
            return replace(sections, examples=examples)
    return sections


def _from_files(package: Package, language: str) -> Sections:
    folder = f"statement-sections/{language}"
    paths = {name: f"{folder}/{name}.tex" for name in _WRITTEN}
    return Sections(
        folder, {name: package.text(path).strip() for name, path in paths.items() if package.find(path)}
    )


def _from_properties(package: Package, language: str) -> Sections:
    path = f"statements/{language}/problem-properties.json"
    try:
        properties = json.loads(package.text(path), strict=False) if package.find(path) else {}
        texts = {name: (properties.get(name) or "").strip() for name in _WRITTEN}
        examples = [_example(each["input"], each["output"]) for each in properties.get("sampleTests") or []]
    except (ValueError, AttributeError, LookupError, TypeError, RecursionError) as error:
        package.notes.append(say("{name} cannot be read: {error}", name=path, error=str(error)))
        return Sections(path, {})
    return Sections(path, texts, examples)


def _from_document(package: Package, language: str) -> Sections:
    listed = [
        each.get("path")
        for each in package.root.all("statements/statement")
        if each.get("language") == language and each.get("type") == "application/x-tex"
    ]
    path = next(filter(package.find, [*listed, f"statements/{language}/problem.tex"]), "")
    document = package.text(path).partition(r"\end{problem}")[0] if path else ""
    examples = [
        _example(*(re.sub(r"\\(\W|_)", r"\1", side).strip("\n") for side in pair))
        for pair in _EXAMPLE.findall(document)
    ]
    legend, *rest = _COMMAND.split(_EXAMPLES.sub("", document))
    texts = {"legend": legend.strip()}
    for command, text in zip(rest[::2], rest[1::2], strict=True):
        name = _COMMANDS[command]
        texts[name] = f"{texts.get(name, '')}\n\n{text}".strip()
    return Sections(path, texts, examples)


def _example(given: str, answer: str) -> Example:
    def member(text: str) -> Member:
        content = text.encode(errors="replace")
        return Member("example", len(content), lambda: io.BytesIO(content), "")

    return member(given), member(answer)
