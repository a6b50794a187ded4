"""Problems as a contestant sees them. Nothing here is secret."""

from pydantic import BaseModel
from sqlalchemy.orm import Session

from app.ground.locales import Locale
from app.ground.memory import Memory
from app.problems import statements
from app.problems.manifest import Manifest, StoredGroup
from app.problems.task_views import TaskView
from app.storage import files
from judge.scoring import rounded
from judge.text import readable

_SAMPLE_CHARACTERS = 20_000
_sample_texts = Memory[str](500)


class ProblemSummary(BaseModel):
    slug: str
    title: str
    version: int
    public: bool
    time_limit: float
    memory_limit: int
    max_score: int | float
    tried: bool
    best_score: int | float | None
    solved: bool = False
    kind: str = "batch"


class Sample(BaseModel):
    input: str
    output: str


class GroupView(BaseModel):
    """`rule` is `scoring`, but "min" in place of "all" where a test may earn a part of its points."""

    name: str
    points: int | float
    description: str
    scoring: str
    tests: int
    description_html: str = ""
    threshold: float | None = None
    rule: str = ""


class LanguageLimit(BaseModel):
    id: str
    name: str
    time_limit: float
    memory_limit: int


class ProblemView(TaskView, ProblemSummary):
    statement_html: str
    interactive: bool
    input_file: str | None
    output_file: str | None
    strict: bool
    preference: str
    samples: list[Sample]
    groups: list[GroupView]
    languages: list[LanguageLimit]


def statement_html(slug: str, markdown: str) -> str:
    return statements.render(markdown, f"/problems/{slug}/pictures")


def group_views(manifest: Manifest, locale: Locale) -> list[GroupView]:
    return [
        GroupView(
            name=group.name,
            points=rounded(group.points),
            description=locale.choose(group.description),
            scoring="package" if manifest.tree else group.scoring,
            tests=len(group.tests),
            description_html=statements.render_inline(locale.choose(group.description)),
            rule=_rule(manifest, group),
            threshold=None if group.threshold is None else float(group.threshold),
        )
        for group in manifest.groups
        if not group.samples
    ]


def _rule(manifest: Manifest, group: StoredGroup) -> str:
    if manifest.tree:
        return "package"
    gives_shares = (manifest.checker_programs or manifest.interactor) and group.threshold is None
    return "min" if group.scoring == "all" and gives_shares else group.scoring


def sample_text(db: Session, sha256: str) -> str:
    most_bytes = 4 * _SAMPLE_CHARACTERS + 4
    return _sample_texts.recall(
        sha256, lambda: readable(files.start_of(db, sha256, most_bytes), _SAMPLE_CHARACTERS)
    )
