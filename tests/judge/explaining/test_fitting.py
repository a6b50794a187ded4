"""On made-up timings."""

import math
import random

import pytest

from judge.explaining.growth import fitting, wording
from judge.explaining.growth.fitting import Timing, law_of

SIZES = [step * 10**power for power in range(8) for step in (1, 2, 5)]


def timed(cost, start=0.002, noise=0.0, seed=0, sizes=SIZES):
    """As a sweep would: upwards until a run is stopped after 2 s, and then in between."""
    chance, timings = random.Random(seed), []

    def add(size):
        seconds = (start + cost(size)) * chance.uniform(1 - noise, 1 + noise)
        timings.append(Timing(size, min(seconds, 2), finished=seconds < 2))
        return seconds < 2

    all(map(add, sizes))
    while size := fitting.size_between(timings):
        add(size)
    return timings


@pytest.mark.parametrize("start", [0.001, 0.02, 0.15])
@pytest.mark.parametrize("power", [1, 1.5, 2, 3, 4])
def test_a_power_shows_through_noise_and_the_time_to_start(power, start):
    for seed in range(20):
        law = law_of(timed(lambda n: 3e-7 * n**power, start, 0.08, seed))
        assert law.power == power
        assert law.at(10**7) == pytest.approx(3e-7 * 10 ** (7 * power), rel=0.2)


def test_smaller_terms_and_logarithms_do_not_change_the_power():
    assert law_of(timed(lambda n: 1e-9 * n * n + 1e-6 * n)).power == 2
    assert law_of(timed(lambda n: 1e-9 * n * n * math.log2(n))).power == 2
    assert law_of(timed(lambda n: 1e-7 * n * math.log2(n))).power == 1


def test_a_doubling_with_each_item_is_exponential():
    law = law_of(timed(lambda n: 1e-8 * 2**n, noise=0.05))
    assert law.power is None
    assert law.rate == pytest.approx(math.log(2), rel=0.05)
    assert "exponentially" in str(wording.of_law(law, 40, 1))
    assert "so it is over a year at" in str(wording.of_law(law, 10**5, 1))


@pytest.mark.parametrize(
    "cost",
    [
        lambda n: 0,
        lambda n: 0.9,
        lambda n: 0.3 * (n > 100),
        lambda n: random.Random(n).choice([0.02, 0.2, 1.5]) * (n > 2),
        lambda n: 9 if n > 1000 else 1e-7 * n * n,
        lambda n: 0 if n > 1000 else 1e-6 * n * n,
    ],
    ids=["quick", "constant", "step", "erratic", "hangs later", "quick again"],
)
def test_no_law_is_made_up(cost):
    assert law_of(timed(cost, noise=0.1)) is None


def test_no_forecast_is_below_a_run_that_was_stopped():
    timings = [Timing(1, 0.001), *(Timing(n, n / 1000) for n in (100, 200, 500))]
    assert law_of(timings).at(1000) == pytest.approx(1, rel=0.01)
    assert law_of([*timings, Timing(1000, 2, finished=False)]).at(1000) == pytest.approx(2, rel=0.01)


def test_the_forecast_is_told_with_the_limit():
    law = law_of(timed(lambda n: 4e-9 * n * n))
    told = "The time grows about as N², so it is about 40 s at N = 100\xa0000. The limit is 1 s."
    assert str(wording.of_law(law, 100_000, 1)) == told
    assert "special kind" in str(wording.of_law(law, 1000, 1))


def test_without_a_law_the_slowest_run_is_told():
    stopped = [Timing(1, 0.001), Timing(500, 2, finished=False)]
    assert "at N = 500 the program was still running after 2 s" in str(wording.of_no_law(stopped, 2))
    quick = [Timing(1, 0.004), Timing(500, 0.003)]
    assert "Up to N = 500, the slowest run took 4 ms" in str(wording.of_no_law(quick, 2))


def test_durations_have_two_digits_and_no_decimal_point():
    told = [str(wording.duration(each)) for each in (0, 0.1234, 1.5, 2.01, 43.6, 1234, 40_000, 10**6)]
    assert told == ["1 ms", "120 ms", "1500 ms", "2 s", "44 s", "20 min", "11 h", "12 days"]
