"""Results as text for a terminal. Nothing in them is read as markup."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from judge.engine.diagnosis import Diagnosis
from judge.grading import Grade, TestResult
from judge.languages import Language
from judge.packages import Reading
from judge.problem import OutputOnly, Problem
from judge.scoring import rounded
from judge.verdicts import Verdict
from judge.verification import NOTHING_TRIED, Trial, Verification

# Rich is imported where it is used, so that --json does not wait for it to load.
if TYPE_CHECKING:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

_STYLES = {Verdict.AC: "green", Verdict.SKIPPED: "dim", Verdict.JE: "magenta", Verdict.CE: "yellow"}
_BAR_WIDTH = 30
# Packages count these as RTE and WA.
_VARIANTS = (Verdict.MLE, Verdict.OLE)


def load_rich() -> None:
    _console()
    _table()


def _console() -> "Console":
    from rich.console import Console

    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 200
    return console


def _table(*headings: str) -> "Table":
    from rich import box
    from rich.table import Table

    return Table(*headings, box=box.SIMPLE_HEAD, collapse_padding=True, show_edge=False, pad_edge=False)


def _text(text: str = "", style: str = "") -> "Text":
    from rich.text import Text

    return Text(text, style)


def _verdict(verdict: Verdict, text: str = "", partial: bool = False) -> "Text":
    return _text(text or verdict, style="yellow" if partial else _STYLES.get(verdict, "red"))


def show_verdict(verdict: Verdict, rest: str, partial: bool = False) -> None:
    words = str(verdict.label_for(partial)) if partial else f"{verdict} {verdict.label}"
    _console().print(_text().assemble(_verdict(verdict, words, partial), rest), soft_wrap=True)


def show_grade(problem: Problem, language: Language | None, grade: Grade) -> None:
    """`language` is None for output files."""
    console = _console()
    heading = f"{problem.slug}: output files"
    if language and isinstance(problem.kind, OutputOnly):
        heading = f"{problem.slug}: the outputs of a program in {language.name}"
    elif language:
        limits = problem.limits(language)
        heading = (
            f"{problem.slug} in {language.name}: {limits.cpu_seconds:g} s, {limits.memory_bytes >> 20} MiB"
        )
    console.print(heading + (", strict" if problem.strict else ""), style="bold")
    for note in problem.notes:
        console.print(str(note), style="dim", soft_wrap=True)
    for text in (str(grade.message), grade.compile_output):
        if text:
            console.print(text, soft_wrap=True)
    if grade.tests:
        console.print(_test_lines(grade.tests), soft_wrap=True)
        if skipped := sum(result.verdict is Verdict.SKIPPED for result in grade.tests):
            console.print(f"Tests skipped because their group had failed: {skipped}", style="dim")
        if crashed := next((r for r in grade.tests if r.verdict is Verdict.RTE and r.errors), None):
            console.print(f"Standard error on {crashed.name}:\n{crashed.errors}", soft_wrap=True)
        if len(problem.groups) > 1:
            scores = (
                f"{g.name} {rounded(grade.group_scores[g.name])}/{rounded(g.points)}"
                for g in problem.groups
                if g.points
            )
            console.print("Groups: " + ", ".join(scores))
    show_verdict(
        grade.verdict, f", {rounded(grade.score)} of {rounded(grade.max_score)} points", grade.partial
    )


def _test_lines(results: Sequence[TestResult]) -> "Text":
    """Plain lines and no table, so that a long message is not squeezed into a column."""
    width = max(len(result.name) for result in results)
    lines = _text()
    for result in results:
        if result.verdict is not Verdict.SKIPPED:
            usage = f"{result.cpu_ms:6} ms {result.memory_kib / 1024:7.1f} MiB  {result.message}".rstrip()
            lines.append(f"{result.name:{width}}  ")
            partial = result.share is not None
            mark = f"{min(99, int(100 * (result.share or 0)))}%" if partial else result.verdict
            lines.append(_verdict(result.verdict, f"{mark:3}", partial)).append(usage + "\n")
    return lines


def show_reading(reading: Reading, verification: Verification | None) -> None:
    console = _console()
    if reading.place:
        console.rule(_text(reading.place), align="left")
    for fault in reading.faults:
        console.print(str(fault), style="red", soft_wrap=True)
    if reading.problem and verification:
        show_verification(reading.problem, verification)


def show_verification(problem: Problem, verification: Verification) -> None:
    console = _console()
    checks = "inputs and answers" if problem.validators else "answers; there is no input validator"
    console.print(f"{problem.slug}: {len(list(problem.tests()))} tests checked ({checks})", style="bold")
    for fault in verification.test_faults:
        console.print(str(fault), style="red", soft_wrap=True)
    for warning in verification.warnings:
        console.print(str(warning), style="yellow", soft_wrap=True)
    trials = verification.trials
    console.print(_trial_table(problem, trials) if trials else "There are no solutions to try.")
    for trial in trials:
        if groups := trial.surprising_groups:
            surprise = f"{trial.solution.source.name}: not as labelled in {', '.join(groups)}"
            console.print(surprise, style="red", soft_wrap=True)
        if trial.failed and trial.grade and (cause := _cause(trial.grade)):
            console.print(f"{trial.solution.source.name}: {cause}", style="red", soft_wrap=True)
    if timed := [trial for trial in trials if trial.grade and trial.grade.tests]:
        console.print("", _time_plot(timed), "", sep="\n")
    suggested = verification.suggested_time_limit
    console.print(
        f"Time limit: {problem.time_limit:g} s." + (f" Suggested: {suggested:g} s." if suggested else "")
    )
    if verification.sound and not verification.tried:
        console.print(f"Not verified. {NOTHING_TRIED}", style="yellow")
    elif verification.sound:
        console.print("No fault found.", style="green")
    else:
        console.print("The problem has faults.", style="red")


def _short_name(trial: Trial) -> str:
    """The folder only repeats the expected verdict."""
    return trial.solution.source.name.rpartition("/")[2] + (" (strict)" if trial.strict else "")


def _wanted(trial: Trial) -> str:
    solution = trial.solution
    if solution.scores:
        return " to ".join(str(rounded(score)) for score in dict.fromkeys(solution.scores)) + " points"
    if solution.partial:
        return "partial"
    return "/".join((trial.expected, *(each for each in solution.tolerated if each not in _VARIANTS)))


def _trial_table(problem: Problem, trials: Sequence[Trial]) -> "Table":
    table = _table("Solution", *(group.name for group in problem.groups), "Score", "Wanted", "")
    table.columns[0].overflow = "fold"
    for trial in trials:
        if trial.grade is None:
            cells, outcome = [_text("")] * (len(problem.groups) + 1), _text("no toolchain", style="yellow")
        else:
            cells = [_group_cell(trial.grade, group.name) for group in problem.groups]
            cells.append(_text(str(rounded(trial.grade.score))))
            outcome = _text(f"got {trial.grade.verdict}", style="bold red") if trial.failed else _text("ok")
        table.add_row(_short_name(trial), *cells, _wanted(trial), outcome)
    return table


def _group_cell(grade: Grade, group: str) -> "Text":
    verdict = grade.verdict_of(group)
    if grade.is_partial_in(group):
        return _verdict(verdict, str(rounded(grade.group_scores[group])), partial=True)
    return _verdict(verdict, "-" if verdict is Verdict.SKIPPED else "")


def _cause(grade: Grade) -> str:
    failed = (f"{test.name}: {test.message}" for test in grade.tests if test.verdict is grade.verdict)
    if grade.verdict is Verdict.CE:
        return f"{grade.message}\n{grade.compile_output}".strip()
    return "" if grade.verdict is Verdict.AC else str(grade.message) or next(failed, "")


def _time_plot(trials: Sequence[Trial]) -> "Table":
    """Each bar is a share of the time that its language is allowed, so one line marks every limit."""
    table = _table("Solution", "Slowest test", "limit".rjust(_BAR_WIDTH + 1))
    table.columns[0].overflow, table.columns[1].justify, table.columns[2].no_wrap = "fold", "right", True
    for trial in sorted(trials, key=lambda trial: trial.slowest_ms / max(1, trial.allowed_ms)):
        over = bool(trial.grade and any(test.verdict is Verdict.TLE for test in trial.grade.tests))
        length = _BAR_WIDTH if over else -(-_BAR_WIDTH * trial.slowest_ms // max(1, trial.allowed_ms))
        bar = ("#" * length)[:_BAR_WIDTH].ljust(_BAR_WIDTH) + ("|>" if over else "|")
        table.add_row(_short_name(trial), f"{trial.slowest_ms} ms", _text(bar, style="red" if over else ""))
    return table


def show_diagnosis(diagnosis: Diagnosis) -> None:
    console = _console()
    for heading, findings in (("Sandbox", diagnosis.layers), ("Language", diagnosis.languages)):
        table = _table(heading, "", "Details")
        for finding in findings:
            mark = _text("yes", style="green") if finding.works else _text("no", style="yellow")
            table.add_row(
                finding.name, mark, finding.details + (f"\nFix: {finding.fix}" if finding.fix else "")
            )
        if findings:
            console.print(table, "")
    if diagnosis.ready:
        console.print(f"Ready to judge, in {diagnosis.mode} mode.", style="green")
    else:
        console.print("This machine cannot judge.", style="red")
