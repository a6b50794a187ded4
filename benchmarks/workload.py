"""What the benchmarks judge, and a service to judge it in."""

from fractions import Fraction
from pathlib import Path

from sqlalchemy import select

from app.accounts import users
from app.ground.permissions import Role, Viewer
from app.ground.settings import Settings
from app.problems import versions
from app.service import Service
from app.storage import migrations
from app.storage.database import Database
from app.submissions import submitting
from app.submissions.models import Judgement
from judge.engine import Engine
from judge.languages import Source, find_language
from judge.problem import Group, Problem, Test
from judge.verdicts import Verdict

ADDER = find_language("c").self_test


def sums(folder: Path, count: int) -> Problem:
    folder.mkdir()
    tests = tuple(Test(str(n), folder / f"{n}.in", folder / f"{n}.out") for n in range(count))
    for number, test in enumerate(tests):
        test.input.write_text(f"{number} 1\n")
        test.answer.write_text(f"{number + 1}\n")
    return problem_of(folder.name, *tests)


def problem_of(slug: str, *tests: Test) -> Problem:
    return Problem(slug, {"en": slug}, (Group("all", Fraction(100), tests),), time_limit=20)


def bare_binary(engine: Engine, text: str, path: Path) -> Path:
    """The very program that the judge would run."""
    program = engine.compile(Source.from_bytes("a.c", text.encode())).program
    assert program
    path.write_bytes(program.files["solution"])
    path.chmod(0o755)
    return path


class Bench:
    """A real database, with one contestant."""

    def __init__(self, folder: Path, *problems: Problem) -> None:
        self.database = Database(f"sqlite:///{folder}/sudija.db")
        migrations.upgrade(self.database)
        self._service = Service(Settings(submission_burst=10**6), self.database, frozenset({"c"}))
        user = users.create(self.database, "bench", "bench", Role.CONTESTANT)
        self._viewer = Viewer(user.id, user.username, user.role, 0)
        for problem in problems:
            manifest = versions.store_files(self.database, problem)
            with self.database.write() as db:
                versions.add_problem(db, problem.slug, manifest).problem.public = True

    def submit(self, problem: Problem, text: str = ADDER) -> int:
        return submitting.submit(self._service, self._viewer, problem.slug, "a.c", text.encode())

    def is_accepted(self, submission_id: int) -> bool:
        """False while it waits. Any other verdict spoils the measurement."""
        with self.database.read() as db:
            verdict = db.scalar(select(Judgement.verdict).filter_by(submission_id=submission_id))
        assert verdict in (None, Verdict.AC), verdict
        return verdict is not None
