import hashlib
import io
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import delete, select

from app.cli.main import run
from app.problems import operations, versions
from app.problems.models import Version
from app.storage import files
from tests.app.problems.authors import Author
from tests.app.site import SECRETS, echo_solution
from tests.archives import zipped

LARGE = b"7" * (5 << 20)


def stored(site):
    with site.database.read() as db:
        chunks = set(db.scalars(select(files.Chunk.sha256)))
        assert chunks == set(db.scalars(select(files.File.sha256)))
        return chunks


def is_whole(site, content):
    with site.database.read() as db:
        return files.read(db, hashlib.sha256(content).hexdigest()) == content


def new_problem(site, slug):
    site.api("jury").call("POST", "problems", slug=slug, title=slug)
    return Author(site, slug)


def deleted(author):
    author.jury.call("DELETE", author.address)


def test_a_deleted_problem_leaves_no_file_of_any_version_program_or_submission(site):
    before, author = stored(site), new_problem(site, "sum")
    author.test("11 22", "33", group="main")
    author.program("checker", "c.py", "exit(0)")
    author.program("checker", "c.py", "exit(0) # The second version.")
    author.program("checker", "c.c", "does not compile")
    author.outcome("print(33)")
    several = zipped({"main.c": '#include "more.h"\nint main() {}', "more.h": "int more;"})
    assert author.jury.submit(several, "a.zip", "sum").status_code == 202
    assert len(stored(site) - before) == 8
    deleted(author)
    assert stored(site) == before


def test_files_that_another_problem_or_its_submissions_have_too_stay(site):
    site.judged(site.api("first"), echo_solution())
    before, author = stored(site), new_problem(site, "sum")
    author.test(f"{SECRETS[0]}\n", f"{SECRETS[1]}\n", group="main")
    author.outcome(echo_solution())
    deleted(author)
    assert stored(site) == before


def test_a_program_that_waits_for_a_worker_keeps_its_file(site):
    doomed, other = new_problem(site, "doomed"), new_problem(site, "other")
    doomed.program("checker", "c.py", "exit(0)")
    waiting = other.jury.upload("problems/other/programs", {"file": ("c.py", "exit(0)")}, part="checker")
    deleted(doomed)
    site.work()
    assert other.jury.json(f"programs/{waiting['id']}")["status"] == "applied"


@pytest.mark.parametrize("applied", [False, True])
def test_an_upload_that_waits_for_a_decision_keeps_the_same_files_until_then(site, applied):
    before, author = stored(site), new_problem(site, "sum")
    author.test("41\n", "42\n", group="main")
    upload = site.checked_upload({"1.in": "41\n", "1.out": "42\n"}, "echo")
    deleted(author)
    if applied:
        author.jury.call("POST", f"uploads/{upload['id']}/apply", group="main")
        assert ("41", "42") in Author(site, "echo").tests().values()
    else:
        author.jury.call("DELETE", f"uploads/{upload['id']}")
        assert stored(site) == before


def test_a_deletion_between_two_chunks_of_the_same_file_leaves_the_upload_whole(site):
    author = new_problem(site, "sum")
    author.jury.upload("problems/sum/attachments", {"file": ("large.txt", LARGE)})

    class Interrupted(io.BytesIO):
        second_chunks = 0

        def read(self, size):
            self.second_chunks += 0 < self.tell() < len(LARGE)
            # The first pass only works out the hash.
            if self.second_chunks == 2:
                deleted(author)
            return super().read(size)

    files.put_stream(site.database, Interrupted(LARGE), operations.new_holder())
    assert len(author.jury.json("problems")) == 2
    assert is_whole(site, LARGE)


def test_a_source_that_is_submitted_while_its_twin_is_deleted_stays(site):
    pupil, sources = site.api("first"), [f"print({number})".encode() for number in range(6)]
    with ThreadPoolExecutor(1) as beside:
        for source in sources:
            author = new_problem(site, "sum")
            author.test("1", "1", group="main")
            assert author.jury.submit(source, problem="sum").status_code == 202
            deleting = beside.submit(deleted, author)
            assert pupil.submit(source).status_code == 202
            deleting.result()
    assert all(is_whole(site, source) for source in sources)


def test_the_command_deletes_what_an_earlier_deletion_left(site, monkeypatch, capsys):
    site.judged(site.api("first"), echo_solution())
    arriving = files.put_stream(site.database, io.BytesIO(b"arriving"), operations.new_holder())
    before = stored(site)
    new_problem(site, "sum").jury.upload("problems/sum/attachments", {"file": ("large.txt", LARGE)})
    with site.database.write() as db:
        db.execute(delete(Version).filter_by(id=versions.current(db, "sum").id))
    monkeypatch.setenv("SUDIJA_DATABASE_URL", site.service.settings.url)
    run(["reclaim"])
    assert ": 1 (5.0 MiB)" in capsys.readouterr().out
    assert arriving in stored(site) == before
