"""The changes to a problem that run no program. Each makes a new version at once."""

import contextlib
import re
import shlex
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Literal, get_args

from pydantic import BaseModel, ConfigDict, Field
from sqlalchemy.orm import Session

from app import slugs
from app.audit_log import entries
from app.locales import to_latin
from app.problems import history, versions
from app.problems.manifest import Manifest, StoredGroup
from app.problems.models import Version
from app.problems.statements import FILE_NAME
from app.refusals import ConflictError, NotFoundError, RefusalError, TooLargeError
from app.storage import files
from checkers.messages import Message, say
from judge.problem import Protocol
from judge.scoring import rounded
from judge.text import display_name

MOST_POINTS = 10_000
MOST_FILE_MIB = 16

_BuiltInChecker = Literal["tokens", "kattis", "float"]
BUILT_IN_CHECKERS = get_args(_BuiltInChecker)

_GROUP_NAME = re.compile(r"[a-z0-9][a-z0-9_-]{0,29}")
_LanguageCode = Annotated[str, Field(pattern=r"^[a-z]{2,3}(-[A-Za-z]{2,4})?$")]
_StreamFile = Annotated[str, Field(pattern=r"^([A-Za-z0-9][A-Za-z0-9_.-]{0,59})?$")]


class GroupChange(BaseModel):
    """A group that is not there yet is made. `scoring` is all or nothing, or a share for each test."""

    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True)
    name: str
    points: Decimal = Field(ge=0, le=MOST_POINTS, decimal_places=2)
    scoring: Literal["all", "each"] = "all"
    description: dict[_LanguageCode, Annotated[str, Field(max_length=500)]] = {}
    validator_arguments: str = Field(default="", max_length=500)


class ProblemChange(BaseModel):
    """What is left out stays. Texts are by language code, and an empty one is removed.

    `groups` lists all the scored groups in order; one that is left out must be empty. A built-in `checker`
    replaces an uploaded one. An empty `input_file` or `output_file` means the standard stream.
    """

    model_config = ConfigDict(extra="forbid")
    title: dict[_LanguageCode, Annotated[str, Field(max_length=200)]] | None = None
    statements: dict[_LanguageCode, Annotated[str, Field(max_length=200_000)]] | None = None
    time_limit: float | None = Field(default=None, ge=0.01, le=600)
    memory_limit: int | None = Field(default=None, ge=8, le=65536)
    input_file: _StreamFile | None = None
    output_file: _StreamFile | None = None
    checker: _BuiltInChecker | None = None
    protocol: Protocol | None = None
    strict: bool | None = None
    groups: list[GroupChange] | None = Field(default=None, max_length=200)
    public: bool | None = None


def create(db: Session, slug: str, title: str, author_id: int) -> Version:
    title = " ".join(title.split())
    if not 0 < len(title) <= 200 or not title.isprintable():
        raise RefusalError(say("Give the problem a title."))
    groups = [
        StoredGroup(name="samples", points=Fraction(0), scoring="each", samples=True),
        StoredGroup(name="main", points=Fraction(100), scoring="each"),
    ]
    manifest = Manifest(title={"en": title}, groups=groups)
    return versions.add_problem(db, slug or slugs.from_title(title), manifest, author_id)


@contextlib.contextmanager
def revising(db: Session, slug: str, note: Message | None, author_id: int) -> Iterator[Manifest]:
    """What the block changes becomes a new version. With no `note`, its note says what differs."""
    version = versions.current(db, slug)
    draft = versions.draft_of(version)
    yield draft
    if draft != (present := versions.manifest_of(version)):
        versions.add_version(
            db, version.problem, draft, note or history.differences(present, draft), author_id
        )


def change(db: Session, slug: str, wanted: ProblemChange, author_id: int) -> None:
    given = wanted.model_dump(exclude_none=True, exclude={"public"})
    with revising(db, slug, None, author_id) as draft:
        for name, value in given.items():
            if name in ("title", "statements"):
                setattr(draft, name, _merged(getattr(draft, name), value))
            elif name == "groups":
                _set_groups(draft, wanted.groups or [])
            else:
                setattr(draft, name, None if value == "" else value)
        if wanted.checker:
            draft.checker_programs, draft.preference, draft.strict = [], {}, False
            for test in draft.tests:
                test.checker_arguments = ()
        if not draft.title:
            raise RefusalError(say("Give the problem a title."))
        if draft.strict and not draft.preference:
            raise RefusalError(say("This problem has no preferred answer, so it has no strict rule."))
    if wanted.public is not None:
        publish(db, slug, wanted.public, author_id)


def publish(db: Session, slug: str, public: bool, author_id: int | None) -> None:
    problem = versions.current(db, slug).problem
    if problem.public != public:
        problem.public = public
        opened, closed = (
            say("The problem was opened for practice."),
            say("The problem was closed for practice."),
        )
        entries.record(db, author_id, problem.slug, opened if public else closed)


def restore(db: Session, slug: str, number: int, author_id: int) -> None:
    problem = versions.current(db, slug).problem
    note = say("Version {number} was restored.", number=number)
    versions.add_version(
        db, problem, versions.draft_of(versions.numbered(db, problem, number)), note, author_id
    )


def remove_test(db: Session, slug: str, name: str, author_id: int) -> None:
    with revising(db, slug, say("The test {name} was removed.", name=name), author_id) as draft:
        require_plain_groups(draft)
        group = group_of(draft, name)
        group.tests = [test for test in group.tests if test.name != name]


def add_file(db: Session, slug: str, file_name: str, content: bytes, author_id: int) -> str:
    """A picture or an attachment, which contestants can see. Returns its name in a statement."""
    name = re.sub(r"[^\w.-]+", "-", to_latin(display_name(file_name))).strip(".-")
    if not FILE_NAME.fullmatch(name) or not content:
        raise RefusalError(say("{name} is empty.", name=display_name(file_name)))
    if len(content) > MOST_FILE_MIB << 20:
        raise TooLargeError(say("What you sent is larger than {most} MiB.", most=MOST_FILE_MIB))
    with revising(db, slug, say("The file {name} was added.", name=name), author_id) as draft:
        draft.pictures[name] = files.put(db, content)
    return name


def remove_file(db: Session, slug: str, name: str, author_id: int) -> None:
    with revising(db, slug, say("The file {name} was removed.", name=name), author_id) as draft:
        if not draft.pictures.pop(name, None):
            raise NotFoundError(say("There is no such file."))


def group_of(manifest: Manifest, test_name: str) -> StoredGroup:
    for group in manifest.groups:
        if any(test.name == test_name for test in group.tests):
            return group
    raise NotFoundError(say("There is no such test."))


def new_group(manifest: Manifest, name: str, points: Fraction) -> StoredGroup:
    if not _GROUP_NAME.fullmatch(name):
        raise RefusalError(say("A group's name has up to 30 small English letters, digits and dashes."))
    if any(group.name == name for group in manifest.groups):
        raise ConflictError(say("There already is a group named {name}.", name=name))
    if not 0 <= points <= MOST_POINTS:
        raise RefusalError(say("A group is worth 0 to {most} points.", most=MOST_POINTS))
    manifest.groups.append(StoredGroup(name=name, points=points))
    return manifest.groups[-1]


def require_plain_groups(manifest: Manifest) -> None:
    if manifest.tree:
        raise ConflictError(
            say("This problem is scored by its package's own rules. Change the package and import it again.")
        )


def _set_groups(draft: Manifest, wanted: list[GroupChange]) -> None:
    require_plain_groups(draft)
    left = {group.name: group for group in draft.groups if not group.samples}
    draft.groups = [group for group in draft.groups if group.samples]
    for each in wanted:
        if group := left.pop(each.name, None):
            draft.groups.append(group)
        else:
            group = new_group(draft, each.name, Fraction(0))
        # A third of 100 comes back from a form as 33.33.
        if float(each.points) != rounded(group.points):
            group.points, draft.total = Fraction(each.points), None
        # A field of one line sends a text back without its line breaks.
        shown = {code: re.sub(r"[\r\n]", "", text).strip() for code, text in group.description.items()}
        edited = {code: text for code, text in each.description.items() if text != shown.get(code)}
        group.scoring, group.description = each.scoring, _merged(group.description, edited)
        if "validator_arguments" in each.model_fields_set:
            group.validator_arguments = split_arguments(each.validator_arguments)
    if occupied := next((group for group in left.values() if group.tests), None):
        raise ConflictError(say("Remove the tests of {name} first.", name=occupied.name))
    earlier: set[str] = set()
    for group in draft.groups:
        group.requires = tuple(name for name in group.requires if name not in left)
        if not earlier.issuperset(group.requires):
            raise RefusalError(say("{name} must come after the groups that it needs.", name=group.name))
        earlier.add(group.name)


def split_arguments(line: str) -> tuple[str, ...]:
    try:
        if line.isprintable():
            return tuple(shlex.split(line))
    except ValueError:
        pass
    raise RefusalError(
        say("These arguments have an unclosed quote or an odd character: {line}", line=line[:100])
    )


def _merged(texts: dict[str, str], changes: dict[str, str]) -> dict[str, str]:
    def plain(text: str) -> str:
        return text.replace("\r\n", "\n").replace("\0", "")

    edited = {
        code: plain(text) for code, text in changes.items() if plain(text) != plain(texts.get(code, ""))
    }
    return {code: text for code, text in (texts | edited).items() if text.strip()}
