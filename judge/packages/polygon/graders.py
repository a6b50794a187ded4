"""The resources that are meant for solutions: graders, libraries and data files."""

import dataclasses
import posixpath
import re
import sys
from collections.abc import Mapping, Sequence

from checkers.messages import say
from judge.building.sources import stem
from judge.languages import Language, Source, all_languages
from judge.languages.source import carried
from judge.packages.polygon.package import (
    LARGEST_TEXT,
    Package,
    file_name,
    language_named,
    roles,
    unsupported,
)
from judge.problem import FunctionGrader, Problem

# How a grader names the contestant's file, and how a solution names itself.
_USED = {
    "c": r'#\s*include\s*"(\w+)\.c"',
    "cpp": r'#\s*include\s*"(\w+)\.cpp"',
    "python": r"(?m)^\s*(?:from|import)\s+(\w+)",
    "rust": r"\bmod\s+(\w+)\s*;",
}
_DECLARED = {"java": r"(?m)^(?:public\s+)?(?:final\s+)?class\s+(\w+)", "pascal": r"(?im)^\s*unit\s+(\w+)"}


def with_graders(package: Package, problem: Problem, solutions: Sequence[Source]) -> Problem:
    """A resource with the program's start makes a function task. Others are only put beside a submission."""
    compiled, at_run = _resources(package)
    public = {file_name(each.get("path")) for each in package.root.all("files/attachments/file")}
    graders = {}
    for name, files in compiled.items():
        language = all_languages()[name]
        if main := _main(files, language):
            own = [source.text for source in solutions if source.language.source == language.source]
            shown = {each: text for each, text in files.items() if each in public}
            graders[name] = FunctionGrader(main, files, (_submitted(files, language, own),), shown)
    if graders:
        package.notes += [
            say("{language} is not offered: it has no grader.", language=all_languages()[name].name)
            for name in sorted(compiled.keys() - graders.keys())
        ]
        return dataclasses.replace(problem, function_graders=graders, included=at_run)
    included = {name: compiled.get(name, {}) | at_run.get(name, {}) for name in compiled | at_run}
    if "python" in included:
        included["pypy"] = included["python"]
    return dataclasses.replace(problem, included=included, languages=tuple(included) or None)


def _resources(package: Package) -> tuple[dict[str, dict[str, str]], dict[str, dict[str, str]]]:
    """By language: the code that is compiled with a submission, and the files that it finds when it runs."""
    compiled: dict[str, dict[str, str]] = {}
    at_run: dict[str, dict[str, str]] = {}
    left_out = []
    for resource in package.root.all("files/resources/file"):
        if "solution" not in roles(resource):
            continue
        path, kinds = resource.required("path"), resource.get("for-types").split(";")
        stages = [stage.get("name") for stage in resource.all("stages/stage")] or ["compile"]
        languages = _languages(kinds)
        if not languages:
            left_out.append(path)
        for language in languages:
            name = file_name(path)
            if "compile" in stages or name.endswith(language.endings):
                compiled.setdefault(language.id, {})[name] = package.text(path)
            if "run" in stages and not name.endswith(language.endings):
                at_run.setdefault(language.id, {})[name] = carried(package.member(path).read(LARGEST_TEXT))
    if left_out and not (compiled or at_run):
        raise unsupported(say("giving solutions the file {name}", name=left_out[0]))
    package.notes += [say("{name} is left out: its language is not offered.", name=path) for path in left_out]
    return compiled, at_run


def _languages(patterns: Sequence[str]) -> list[Language]:
    """Of patterns such as cpp.* and java8. Python stands for PyPy too."""
    if "*" in patterns:
        return [language for language in all_languages().values() if language.id != "pypy"]
    kinds = (re.sub(r"^python\.?(\*|pypy.*)", "python.3", each.strip()).rstrip("*") for each in patterns)
    return list({language.id: language for kind in kinds if (language := language_named(kind))}.values())


def _main(files: Mapping[str, str], language: Language) -> str | None:
    sources = [name for name in files if name.endswith(language.endings) and language.grader]
    starts = [name for name in sources if language.main and re.search(language.main, files[name])]
    named = [name for name in sources if stem(name).lower() in ("grader", "main", "__main__")]
    return next(iter([name for name in starts if name in named] or starts), None) or (
        named[0] if named and not language.links_sources else None
    )


def _submitted(files: Mapping[str, str], language: Language, solutions: Sequence[str]) -> str:
    jury, taken = "\n".join(files.values()), {*map(stem, files), *sys.stdlib_module_names}
    names = re.findall(_USED[language.id], jury) if language.id in _USED else []
    if language.id in _DECLARED:
        declared = re.findall(_DECLARED[language.id], "\n".join(solutions))
        names = [name for name in declared if re.search(rf"(?i)\b{name}\b", jury)]
    usual, ending = posixpath.splitext(language.source)
    return next(name for name in (*names, "solution", "submission", usual) if name not in taken) + ending
