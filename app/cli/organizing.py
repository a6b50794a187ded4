"""`sudija import` and `sudija rejudge`: an organizer's work on the service's database."""

import time
from pathlib import Path

from app import first_start, slugs
from app.cli import terminal
from app.cli.databases import open_database
from app.problems import editing, versions
from app.queue import registry
from app.refusals import ConflictError
from app.settings import Settings
from app.storage.database import Database
from app.submissions import rejudging
from app.submissions.rejudging import RejudgeView, Scope
from app.web.forms import parsed
from checkers.messages import say
from judge.packages import open_problem

_POLL_SECONDS = 0.2


def import_problem(problem_name: str, slug: str, public: bool, replace: bool, as_json: bool) -> None:
    with (
        open_database(Settings.read()) as database,
        terminal.progress_bar() as progress,
        terminal.open_engine(Path(problem_name), *database.files) as engine,
        open_problem(engine, problem_name, progress) as problem,
    ):
        first_start.install_bundled_contest(database, engine, progress)
        slug = slugs.checked(slug or slugs.from_title(problem.slug))
        with database.read() as db:
            if versions.find(db, slug) and not replace:
                raise ConflictError(
                    say("The problem {slug} exists. Give --replace, or another --slug.", slug=slug)
                )
        manifest = versions.store_files(database, problem)
        with database.write() as db:
            if replace and (present := versions.find(db, slug)):
                note = say("The package {name} was imported.", name=Path(problem_name).name)
                version = versions.add_version(db, present.problem, manifest, note, None)
            else:
                version = versions.add_problem(db, slug, manifest)
            if public:
                editing.publish(db, slug, True, None)
    notes = list(map(str, problem.notes))
    if as_json:
        terminal.print_json(
            {"slug": slug, "version": version.number, "tests": len(manifest.tests), "notes": notes}
        )
    else:
        print(*notes, f"{slug}, version {version.number}: {len(manifest.tests)} tests.", sep="\n")


def rejudge(apply: int | None, discard: int | None, as_json: bool, **scope: object) -> None:
    with open_database(Settings.read()) as database:
        with database.write() as db:
            if number := apply or discard:
                (rejudging.apply if apply else rejudging.discard)(db, number, None)
            elif registry.live_workers(db):
                number = rejudging.start(db, parsed(Scope, scope), None)
            else:
                raise ConflictError(say("No worker is running. Start the service first."))
        found = _when_judged(database, number)
    if as_json:
        terminal.print_json(found.model_dump(mode="json"))
        return
    for each in found.verdicts:
        change = f"{each.old_verdict} {each.old_score} -> {each.new_verdict} {each.new_score}"
        print(f"#{each.submission} {each.username} {each.problem}: {change}")
    for rank in found.ranks:
        print(f"{rank.contest} {rank.username}: rank {rank.old_rank} -> {rank.new_rank}")
    print(f"Rejudge {number} is {found.status}: {len(found.verdicts)} of {found.total} results differ.")
    if found.status == "ready":
        print(f"Nothing has changed yet. Run `sudija rejudge --apply {number}` or `--discard {number}`.")


def _when_judged(database: Database, number: int) -> RejudgeView:
    with terminal.progress_bar() as progress:
        while True:
            with database.read() as db:
                found = rejudging.view(db, number)
            if found.status != "pending":
                return found
            progress(say("Judging the solutions"), found.done, found.total)
            time.sleep(_POLL_SECONDS)
