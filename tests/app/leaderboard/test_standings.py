from app.accounts import users
from app.accounts.models import Role
from tests.app.site import PASSWORD, echo_solution


def test_best_scores_count_ties_share_a_rank_and_staff_are_left_out(site):
    for username in ("third", "fourth", "silent"):
        users.create(site.database, username, PASSWORD, Role.CONTESTANT)
    passing = {"second": (1, 2, 0), "first": (2,), "third": (3, 1), "fourth": (0,), "jury": (3,)}
    for username, attempts in passing.items():
        for count in attempts:
            site.judged(site.api(username), echo_solution(count))
    rows = site.api("admin").json("contests/cup/leaderboard")["rows"]
    assert [(row["rank"], row["username"], row["score"]) for row in rows] == [
        (1, "third", 100),
        (2, "first", 66.67),
        (2, "second", 66.67),
        (4, "fourth", 0),
    ]


def test_the_total_is_the_sum_over_problems(site, bundled_problem):
    client = site.api("first")
    site.judged(client, echo_solution(1))
    site.judged(client, bundled_problem("roboti").reference.text, problem="roboti")
    (row,) = client.json("contests/cup/leaderboard")["rows"]
    assert (row["score"], row["problems"]) == (133.33, {"echo": 33.33, "roboti": 100})
