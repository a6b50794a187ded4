import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from judge.languages import Source
from tests.testdata.tasks import ROOT, SLUGS, SMALL_INPUTS, brute_force, seeded, solve

pytestmark = pytest.mark.parametrize("slug", SLUGS)


def test_the_samples_are_what_the_reference_and_the_brute_force_print(slug):
    for number in (1, 2):
        text, answer = (
            (ROOT / f"testdata/{slug}/samples/{number}.{end}").read_text() for end in ("in", "out")
        )
        assert solve(slug, text) + "\n" == brute_force(slug)(text) + "\n" == answer


@seeded
@given(data=st.data())
def test_the_python_reference_agrees_with_the_brute_force(slug, data):
    text = data.draw(SMALL_INPUTS[slug])
    assert solve(slug, text) == brute_force(slug)(text)


@pytest.mark.slow
def test_the_cpp_reference_agrees_with_the_brute_force(engine, bundled_problem, slug):
    path = ROOT / f"reference/{slug}/accepted/reference.cpp"
    source = Source.from_bytes(f"accepted/{path.name}", path.read_bytes())
    program, limits = engine.compile(source).program, bundled_problem(slug).limits(source.language)

    @settings(seeded, max_examples=100)
    @given(SMALL_INPUTS[slug])
    def agrees(text):
        with engine.run(program, limits, text.encode()) as run:
            output = run.output.read().decode().strip()
        if slug == "load":
            assert float(output) == pytest.approx(float(brute_force(slug)(text)), abs=1e-8, rel=1e-12)
        else:
            assert output == brute_force(slug)(text)

    agrees()
