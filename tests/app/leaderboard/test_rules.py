import dataclasses
from fractions import Fraction

from app.contests.models import Scoring
from app.leaderboard import rules
from app.leaderboard.rules import Attempt, Cell
from judge.scoring import rounded
from judge.verdicts import Verdict


def attempt(minute, verdict, **groups):
    scores = {name: Fraction(score) for name, score in groups.items()}
    return Attempt(
        int(minute * 60_000), verdict and Verdict(verdict), sum(scores.values(), Fraction()), scores
    )


def test_icpc_floors_minutes_and_penalises_only_judged_runs_before_the_first_accepted():
    tries = [(1, "CE"), (2, "WA"), (3, None), (4, "TLE"), (30.99, "AC"), (31, "WA"), (32, "AC"), (33, None)]
    solved = rules.cell(Scoring.ICPC, [attempt(*each) for each in tries])
    unsolved = rules.cell(Scoring.ICPC, [attempt(5, "WA", main=99)])
    assert (solved, unsolved) == (Cell(1, 3, 1, 1_859_400), Cell(0, 1, 0, None))
    assert rules.result(Scoring.ICPC, 20, [solved, unsolved]) == rules.Result(1, 70, 30)


def test_icpc_orders_by_solved_then_penalty_then_the_last_accepted():
    best_first = [(3, 900, 200), (2, 50, 40), (2, 60, 30), (2, 60, 31), (0, 0, 0)]
    places = [rules.Result(Fraction(solved), *rest).place for solved, *rest in best_first]
    assert places == sorted(set(places))


def test_groups_combine_across_submissions_only_under_that_rule():
    attempts = [attempt(1, "WA", a=30, b=0), attempt(2, "WA", a=10, b=50)]
    assert [rules.cell(each, attempts).score for each in (Scoring.IOI, Scoring.IOI_GROUPS)] == [60, 80]


def test_groups_of_another_version_or_of_an_own_grader_do_not_combine():
    renamed = [attempt(1, "WA", a=30, b=0), dataclasses.replace(attempt(2, "WA", a=0, b=30), scheme="other")]
    graded = [Attempt(0, Verdict.WA, Fraction(40), {"a": Fraction(40), "b": Fraction(40)})]
    assert [rules.cell(Scoring.IOI_GROUPS, each).score for each in (renamed, graded)] == [30, 40]


def test_nine_equal_groups_add_up_to_exactly_100():
    ninths = [attempt(n, "WA", **{str(g): Fraction(100, 9) * (g == n) for g in range(9)}) for n in range(9)]
    assert repr(rounded(rules.cell(Scoring.IOI_GROUPS, ninths).score)) == "100"


def test_a_tie_that_began_on_an_earlier_page_keeps_its_rank():
    assert rules.ranks("bbcd", better=47, skipped=50) == [48, 48, 53, 54]
