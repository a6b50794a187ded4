from tests.judge.packages.kattis.sums import CUSTOM, MODERN
from tests.judge.packages.pdf_files import pdf, size_of


def test_latex_brings_its_title_and_only_the_pictures_that_it_uses(load):
    latex = r"\problemname{Zbir}Up to \constant{most}. \includegraphics{img/a b} \includegraphics{gone}"
    problem = load(
        {
            "problem.yaml": "name: Sums\nconstants: {most: 99}",
            "problem_statement/problem.sr-RS.tex": latex,
            "problem_statement/img/a b.png": b"\x89PNG\r\n",
            "problem_statement/solution.pdf": b"%PDF",
        }
    )
    assert problem.title == {"en": "Sums", "sr": "Zbir"}
    assert "Up to 99. ![](a_b.png)" in problem.statements["sr"]
    assert {name: path.read_bytes() for name, path in problem.pictures.items()} == {"a_b.png": b"\x89PNG\r\n"}
    assert any("gone, which is missing" in str(note) for note in problem.notes)


def test_markdown_places_the_samples_and_fills_in_constants(load):
    problem = load(
        {
            "problem.yaml": MODERN + "constants: {n: {value: 1000, tex: '10^3'}}",
            "statement/problem.no.md": "{{n}} ${{n.tex}}$ ![x](./i/x.svg)\n\n---\n\nSo\n{{nextsample}}\nWhy",
            "statement/i/x.svg": "<svg/>",
            "attachments/tool.py": "pass",
        }
    )
    before, after = problem.statements["no"].split("\n---\n")
    assert before == "1000 $10^3$ ![x](x.svg)\n\n ---\n\nSo\n"
    assert after == "\nWhy\n"
    assert (list(problem.pictures), list(problem.attachments)) == (["x.svg"], ["tool.py"])


def test_statements_in_pdf_are_kept_and_figures_in_pdf_are_drawn(load):
    problem = load(
        {
            "problem_statement/problem.en.tex": r"\includegraphics{plan}",
            "problem_statement/plan.pdf": pdf(),
            "problem_statement/problem.sr-RS.pdf": pdf(pages=2),
        }
    )
    assert problem.statements == {"en": "![](plan.png)\n"}
    assert {name: size_of(path.read_bytes()) for name, path in problem.pictures.items()} == {
        "plan.png": (80, 20)
    }
    assert {code: path.read_bytes() for code, path in problem.pdf_statements.items()} == {"sr": pdf(pages=2)}


def test_unknown_commands_are_named(load):
    problem = load({"problem_statement/problem.en.tex": r"\noindent\circled{1} $\text{\odd}$"})
    assert str(problem.notes[-1]).endswith(r"are shown: \circled \odd")


def test_drawings_are_left_out_with_a_note(load):
    latex = r"""\tikzstyle{v}=[circle] A \tikz \draw (0,0) -- (1,1); B \tikz[x=1cm]{\node {x};} C
    \begin{tikzpicture}\node (a) at (0,0) {x};\end{tikzpicture} $$\xymatrix{a \ar[r] & b}$$ D"""
    problem = load({"problem_statement/problem.en.tex": latex})
    assert problem.statements["en"].split() == ["A", "B", "C", "D"]
    assert "Drawings left out: 4." in str(problem.notes[-1])


def test_the_samples_of_an_interactive_problem_stay_secret(load):
    problem = load(
        CUSTOM,
        {"problem.yaml": "validation: custom interactive", "data/sample/1.interaction": "<ask\n>tell\n"},
    )
    assert not any(group.samples for group in problem.groups)
    assert "<ask\n >tell" in problem.statements["en"]
    assert "1 2" not in problem.statements["en"]


def test_a_sample_with_a_stand_in_stays_secret(load):
    problem = load({"problem.yaml": MODERN, "data/sample/1.ans": "private\n", "data/sample/1.out": "---\n"})
    assert not any(group.samples for group in problem.groups)
    assert " 1 2\n" in problem.statements["en"]
    assert "private" not in problem.statements["en"]
    assert "\n---\n" not in problem.statements["en"]
