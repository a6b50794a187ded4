import contextlib

import pytest
from playwright.sync_api import expect

from app.storage.database import Database
from tests.app.submissions.tasks import publish
from tests.judge.explaining import peaks
from tests.judge.explaining.test_growth import SECRETS
from tests.story.browser.acting import assert_accessible, press

# Whatever the machine's speed, it is stopped on the longest test, and has timings to draw.
SLOW = peaks.first_doing("for (volatile long step = 0; step < count * count * 20; step++);")
CRASHES = peaks.first_doing("sum /= count;")


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_a_pupil_sees_why_a_program_crashes_and_why_it_is_slow(new_page, data, tmp_path, theme):
    with contextlib.closing(Database(f"sqlite:///{data / 'sudija.db'}")) as database:
        publish(database, peaks.problem(tmp_path, SECRETS, time_limit=0.5).unchecked(), "peaks")
    page = new_page("pupil", color_scheme=theme)
    for text, button, shown in (
        (CRASHES, "Show me a small failing case", page.get_by_text("Line 5 divides by zero.")),
        (SLOW, "Show me why it exceeds the limit", page.get_by_role("img", name="Running time")),
    ):
        page.goto("/problems/peaks")
        page.get_by_label("Paste your program").fill(text)
        page.get_by_label("Language", exact=True).select_option("c")
        press(page, "Submit")
        press(page, button)
        expect(shown).to_be_visible()
        for width in (1280, 360):
            page.set_viewport_size({"width": width, "height": 740})
            assert_accessible(page)
