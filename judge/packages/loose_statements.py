"""The statements that lie among plain test files."""

import dataclasses
import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from checkers.messages import Message, say
from judge.packages.members import Member, is_of_a_tool
from judge.packages.public_files import PublicFiles
from judge.packages.statement_languages import by_plain_language, language_of
from judge.problem import Problem
from judge.text import decode_source, first_few

_LARGEST_MARKDOWN = 512 << 10
# Contestants see a statement, so whatever may give the solution away is never taken for one.
_SECRET = re.compile(
    r"solu[tzc]|(?<![a-z])sol(?![a-z])|editorial|tutorial|anal[iy]|spoiler|answer|hint|jury|booklet|review"
    # A zip from Windows may garble the š of rešenje.
    r"|rj?e.{1,2}enj|реш|разбор|анализ|algorit|алгорит|omowienie|l[oö]e?sung"
    r"|explan|obja.{1,2}nj|објашњ|idej|идеј|proof|dokaz|доказ|komisij|комисиј|bilten|билтен"
    r"|results|rezultati|резултати|\.(?:c|cpp|cs|py|pas|java)\.|(?:^|/)(?:tests|testovi|тестови)\.\w+$",
    re.I,
)
_ABOUT_THE_ARCHIVE = re.compile(r"(?:.*/)?(?:read_?me|licen[cs]e|change|notes?|todo|help)[^/]*", re.I)
_STATEMENT = re.compile(r"statement|problem|task|zadat|tekst|postavka|testo|задат|текст|поставка", re.I)


def with_statements(
    problem: Problem, others: Sequence[Member], public: PublicFiles, notes: list[Message]
) -> Problem:
    """`others` are the files that are not tests, named without the folders that hold everything."""
    texts = {
        language: public.mended(
            decode_source(member.read(_LARGEST_MARKDOWN), member.name),
            member.name,
            {each.name: each for each in others},
        )
        for language, member in _chosen(others, ".md", notes).items()
    }
    # A PDF that became a picture is a figure.
    whole = [each for each in others if f"{PurePosixPath(each.name).stem}.png" not in public.paths]
    for language, member in _chosen(whole, ".pdf", notes).items():
        public.add_pdf_statement(language, member)
    return dataclasses.replace(
        problem, statements=texts, pictures=public.paths, pdf_statements=public.pdf_statements
    )


def _chosen(others: Sequence[Member], ending: str, notes: list[Message]) -> dict[str, Member]:
    """For each language the only such file, or the only one that is named like a statement."""
    by_language: dict[str, list[Member]] = {}
    left_out = []
    for member in others:
        if not member.name.lower().endswith(ending) or _ABOUT_THE_ARCHIVE.fullmatch(member.name):
            continue
        if is_of_a_tool(member.name):
            continue
        if _SECRET.search(member.name) or (ending == ".md" and member.size > _LARGEST_MARKDOWN):
            left_out.append(member)
        else:
            by_language.setdefault(language_of(member.name) or "en", []).append(member)
    chosen = {}
    for language, rivals in by_language.items():
        named = [each for each in rivals if _STATEMENT.search(each.name)] or rivals
        if len(named) == 1:
            chosen[language] = named[0]
            notes.append(say("{name} is the statement. Contestants will see it.", name=named[0].name))
        left_out += [each for each in rivals if each is not chosen.get(language)]
    if left_out:
        names = first_few((each.name for each in left_out), 10)
        notes.append(say("Not shown, since these may be no statements: {names}.", names=names))
    return by_plain_language(chosen)
