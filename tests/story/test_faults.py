from app.queue.worker import MOST_ATTEMPTS
from tests.story import faults, tiny
from tests.story.faults import HOLDER
from tests.story.server import Server, finished, submit, wait_until
from tests.story.tiny import rows


def test_through_kills_stalls_and_restarts_each_submission_is_counted_once(postgres_cluster, bare_data):
    happened = faults.live_through(postgres_cluster, bare_data, submissions=200)
    assert happened["submissions"] > 200


def test_a_submission_whose_worker_is_killed_every_time_ends_as_a_judge_error(bare_data):
    sleeper, killed = "import time; time.sleep(600)", set()
    with tiny.prepared(f"sqlite:///{bare_data}/sudija.db") as database, Server(bare_data) as server:
        pupil = server.client("first", "first")
        number = submit(pupil, "echo", "a.py", sleeper)

        def kill_its_worker():
            for worker in server.family()[0].children():
                if worker.pid not in killed and (worker.pid,) in rows(database, HOLDER, number=number):
                    worker.kill()
                    killed.add(worker.pid)
            return len(killed) == MOST_ATTEMPTS

        wait_until(kill_its_worker)
        assert finished(pupil, number)["verdict"] == "JE"
        assert finished(pupil, submit(pupil, "echo", "a.c", tiny.SOURCES["AC"]))["verdict"] == "AC"
