"""`sudija import` and `sudija rejudge`: an organizer's work on the service's database."""

import textwrap
import time
from pathlib import Path
from typing import Any

from app import first_start
from app.cli import terminal
from app.cli.databases import open_database
from app.cli.terminal import Status
from app.ground import slugs
from app.ground.refusals import ConflictError, RefusalError
from app.ground.settings import Settings
from app.problems import editing, importing, operations, versions
from app.queue import registry
from app.rejudges import rejudging
from app.rejudges.rejudging import RejudgeView, Scope
from app.storage import files
from app.storage.database import Database
from app.web.forms import parsed
from checkers.messages import Message, say
from judge.errors import InputError
from judge.packages import open_problems
from judge.problem import Problem

_POLL_SECONDS = 0.2


def import_problem(problem_name: str, slug: str, public: bool, replace: bool, as_json: bool) -> Status:
    results: list[dict[str, Any]] = []
    with (
        open_database(Settings.read()) as database,
        terminal.progress_bar() as progress,
        terminal.open_engine(Path(problem_name), *database.files) as engine,
        open_problems(engine, problem_name, progress) as readings,
    ):
        note = say("The package {name} was imported.", name=Path(problem_name).name)
        for reading, own_slug in importing.with_slugs(readings):
            if reading.place and slug:
                raise RefusalError(say("There are several tasks here, so one short name cannot do for them."))
            if not results:
                first_start.install_bundled_contest(database, engine, progress)
            try:
                if not reading.problem:
                    raise InputError(*reading.faults)
                result = _add(
                    database,
                    reading.problem,
                    slug or own_slug,
                    public,
                    note if replace else None,
                    alone=not reading.place,
                )
            except InputError as error:
                if not reading.place:
                    raise
                result = {"faults": list(map(str, error.reasons))}
            results.append({"folder": reading.place} | result if reading.place else result)
    failed = sum("faults" in each for each in results)
    if as_json:
        terminal.print_json(results[0] if len(results) == 1 else {"ok": not failed, "problems": results})
    elif len(results) == 1:
        print(*results[0]["notes"], _summary(results[0]), sep="\n")
    else:
        for each in results:
            lines = each["faults"] if "faults" in each else each["notes"]
            print(f"{each['folder']}: {'NOT IMPORTED' if 'faults' in each else _summary(each)}")
            print(textwrap.indent("\n".join(lines), "  "))
        print(f"Imported {len(results) - failed} of {len(results)} tasks.")
    return Status.REJECTED if failed else Status.FINE


def _add(
    database: Database, problem: Problem, slug: str, public: bool, replacing: Message | None, *, alone: bool
) -> dict[str, Any]:
    """`replacing` is the note for the next version of a problem that is there."""
    slug = slugs.checked(slug)
    with database.read() as db:
        if versions.find(db, slug) and not replacing:
            raise ConflictError(
                say("The problem {slug} exists. Give --replace, or another --slug.", slug=slug)
                if alone
                else say(
                    "The problem {slug} exists. Give --replace, or import this task alone with --slug.",
                    slug=slug,
                )
            )
    holder = operations.new_holder()
    manifest = versions.store_files(database, problem, holder)
    with database.write() as db:
        files.keep_and_release(db, holder)
        if replacing and (present := versions.find(db, slug)):
            version = versions.add_version(db, present.problem, manifest, replacing, None)
        else:
            version = versions.add_problem(db, slug, manifest)
        if public:
            editing.publish(db, slug, True, None)
    result = {
        "slug": slug,
        "version": version.number,
        "tests": len(manifest.tests),
        "notes": list(map(str, problem.notes)),
    }
    return (
        result if alone else result | {"kind": problem.kind.name, "graders": list(problem.function_graders)}
    )


def _summary(result: dict[str, Any]) -> str:
    kind = f" Kind: {result['kind']}." if "kind" in result else ""
    graders = f" Graders: {', '.join(result['graders'])}." if result.get("graders") else ""
    return f"{result['slug']}, version {result['version']}: {result['tests']} tests.{kind}{graders}"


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
