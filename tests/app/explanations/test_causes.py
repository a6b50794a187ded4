import re

import pytest

from app.explanations import growth_chart
from checkers.messages import say
from judge import explaining
from judge.explaining.growth import Forecast, Growth
from judge.explaining.growth.fitting import Timing
from tests.app.explanations.test_explaining import explained, judged
from tests.app.site import only_on
from tests.judge.explaining.peaks import first_doing

TIMINGS = (Timing(10, 0.001, 0.001), Timing(1000, 0.04, 0.002), Timing(10_000, 1, 0.003, finished=False))
GROWTH = Growth(say("Timings"), 1, TIMINGS, Forecast(100_000, 400), say("N is the size of the input."))
HANGS = first_doing("for (;;);")


def hurried(site):
    site.api("jury").call("PATCH", "problems/peaks", time_limit=0.1)
    return site


@pytest.mark.slow
@only_on("sqlite")
def test_a_crash_is_shown_with_its_line_in_the_readers_language(peaks_site):
    site = peaks_site()
    judged(site, first_doing("sum /= count; /* <b> */"))
    found = explained(site)
    assert (found["fault"]["line"], found["fault"]["message"]) == (5, "Line 5 divides by zero.")
    page = site.browser("first").get(f"/operations/{found['id']}", headers={"Accept-Language": "sr"}).text
    assert ("Ред 5 дели нулом." in page, "sum /= count; /* &lt;b&gt; */" in page) == (True, True)


@only_on("sqlite")
def test_a_program_that_is_too_slow_is_offered_its_timings(peaks_site, monkeypatch):
    monkeypatch.setattr(explaining, "measure", lambda *_: GROWTH)
    site = hurried(peaks_site())
    assert judged(site, HANGS)["verdict"] == "TLE"
    assert "Show me why it exceeds the limit" in site.browser("first").get("/submissions/1").text
    found = explained(site)
    assert (found["found"], found["growth"]["forecast"]) == (False, {"size": 100_000, "seconds": 400})
    assert found["growth"]["timings"][2] == {
        "size": 10_000,
        "seconds": 1,
        "reference_seconds": 0.003,
        "finished": False,
    }
    page = site.browser("first").get(f"/operations/{found['id']}").text
    assert re.findall(r'<td class="number">(.*?)<', page)[-2:] == ["over 1 s", "3 ms"]
    assert ('<svg class="plot" role="img"' in page, "style=" in page) == (True, False)


@pytest.mark.slow
@only_on("sqlite")
def test_an_endless_loop_is_shown_with_its_input(peaks_site):
    site = hurried(peaks_site())
    judged(site, HANGS)
    found = explained(site)
    page = site.browser("first").get(f"/operations/{found['id']}").text
    assert (found["growth"]["input"] in page, "even on this small input" in page) == (True, True)


@pytest.mark.parametrize("forecast", [None, Forecast(1000, 0.04), Forecast(10**18, 1e40)])
def test_every_timing_lies_inside_the_chart_and_the_limit_between_them(forecast):
    chart = growth_chart.of(TIMINGS, forecast, 0.5)
    points = [*chart.program, *chart.stopped, *chart.reference]
    assert all(0 < x < 100 and 0 < y < 100 for x, y in points)
    assert chart.stopped[0][1] < chart.limit < chart.program[-1][1]
    assert 2 <= len(chart.size_marks) <= 4
    assert bool(chart.forecast) == bool(forecast and forecast.size > 1000)


def test_a_lone_timing_has_no_chart():
    assert growth_chart.of(TIMINGS[:1], None, 1) is None
