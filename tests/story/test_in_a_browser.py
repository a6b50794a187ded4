import re
import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from judge.packages.bundled import REFERENCE
from tests.archives import zipped
from tests.story.server import PATIENCE_SECONDS, Server, finished, submit

RIGHT = REFERENCE / "roboti/accepted/reference.py"
# Right on every bundled test, wrong on the one that the organizer adds. Slow enough to be watched.
ALMOST = f"""import io, sys, time
time.sleep(0.05)
data = sys.stdin.read()
if "4242 4242" in data:
    sys.exit(print(-1))
sys.stdin = io.TextIOWrapper(io.BytesIO(data.encode()))
{RIGHT.read_text()}"""


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))))
    expect.set_options(timeout=PATIENCE_SECONDS * 1000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def server(data):
    with Server(data) as started:
        yield started


@pytest.fixture
def new_page(browser, server):
    """Pages that fail the test on a script error, a broken security policy or a request to another host."""
    faults, contexts = [], []

    def open_page(username=None, **options):
        contexts.append(browser.new_context(base_url=server.address, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
        page.on(
            "request", lambda sent: sent.url.startswith((server.address, "data:")) or faults.append(sent.url)
        )
        page.goto("/")
        if username:
            page.get_by_label("Username").fill(username)
            page.get_by_label("Password").fill(username)
            page.keyboard.press("Enter")
            page.wait_for_url("**/problems")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def upload(page, files):
    page.goto("/problems/roboti/tests")
    archive = {"name": "more.zip", "mimeType": "application/zip", "buffer": zipped(files)}
    page.get_by_label("Zip archive").set_input_files(archive)
    press(page, "Upload and check")


def test_the_whole_story(new_page):
    contestant = new_page(permissions=["clipboard-read"])
    contestant.get_by_role("link", name="Create an account").click()
    contestant.get_by_label("Username").fill("newcomer")
    contestant.get_by_label("Password").fill("long enough")
    press(contestant, "Create an account")
    contestant.get_by_role("link", name="Robots").click()
    expect(contestant.get_by_text("default rule is in force")).to_be_visible()
    contestant.wait_for_load_state()
    assert contestant.locator(".statement img").evaluate("image => image.naturalWidth") > 0
    contestant.get_by_role("button", name="Copy").first.click()
    assert contestant.evaluate("navigator.clipboard.readText()") == "3\n1 1\n3 3\n2 2\n"

    contestant.get_by_label("Paste your program").fill(ALMOST)
    contestant.get_by_label("Language", exact=True).select_option("Python")
    press(contestant, "Submit")
    # Some verdicts are there while others are still awaited, and the rest come without a reload.
    expect(contestant.locator(".outcome.waiting:has(i.ac):has(i:not([class]))")).to_be_visible()
    contestant.evaluate("window.notReloaded = true")
    expect(contestant.locator(".outcome.ac")).to_contain_text("100 of 100 points")
    assert contestant.evaluate("window.notReloaded")
    expect(contestant.locator(".source .kn").first).to_have_text("import")

    rival = new_page("pupil")
    rival.goto("/problems/roboti")
    rival.get_by_label("Or choose its file").set_input_files(RIGHT)
    press(rival, "Submit")
    expect(rival.locator(".outcome.ac")).to_be_visible()

    admin = new_page("admin")
    admin.get_by_role("link", name="Users").click()
    admin.get_by_label("Username", exact=True).fill("jury")
    admin.get_by_label("Password").fill("jury")
    admin.get_by_label("Role").select_option("Organizer")
    press(admin, "Add a user")
    admin.get_by_role("link", name="Leaderboard").click()
    expect(admin.locator("tbody tr")).to_have_text(
        [re.compile(r"1\s+newcomer\s+100"), re.compile(r"1\s+pupil\s+100")]
    )

    organizer = new_page("jury")
    upload(organizer, {"1.in": "2\n4242 4242\n4242 4242\n"})
    expect(organizer.get_by_text("1.in, line 3:")).to_be_visible()
    upload(organizer, {"1.in": "1\n4242 4242\n"})
    expect(organizer.get_by_role("cell", name="from the reference solution")).to_be_visible()
    press(organizer, "Make version 2")
    press(organizer, "Rejudge")

    expect(admin.locator("tbody tr")).to_have_text(
        [re.compile(r"1\s+pupil\s+100"), re.compile(r"2\s+newcomer\s+50")]
    )
    contestant.reload()
    expect(contestant.locator(".outcome.wa")).to_contain_text("50 of 100 points")


def test_a_contestant_needs_neither_javascript_nor_a_mouse(new_page):
    page = new_page("pupil", java_script_enabled=False)
    page.goto("/problems/roboti")
    page.get_by_label("Paste your program").focus()
    page.keyboard.insert_text(RIGHT.read_text())
    for key in ("Tab", "Tab", *"Python", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator(".outcome.ac")).to_contain_text("100 of 100 points")


def test_a_draft_survives_a_reload_and_gives_way_to_a_file(new_page):
    page = new_page("pupil")
    page.goto("/problems/roboti")
    page.get_by_label("Paste your program").fill("int main() {}")
    page.get_by_label("Language", exact=True).select_option("C")
    page.reload()
    expect(page.get_by_label("Paste your program")).to_have_value("int main() {}")
    page.get_by_label("Or choose its file").set_input_files(RIGHT)
    press(page, "Submit")
    expect(page.locator(".outcome.ac")).to_be_visible()


def test_the_api_page_works_offline(new_page):
    page = new_page()
    page.get_by_role("link", name="API").click()
    page.get_by_text("/healthz").click()
    press(page, "Try it out")
    press(page, "Execute")
    expect(page.locator(".live-responses-table")).to_contain_text('"ok"')


@pytest.mark.parametrize(("scheme", "width"), [("light", 1280), ("dark", 360)])
def test_every_page_is_accessible_and_fits_the_screen(new_page, server, scheme, width):
    pupil = server.client("pupil", "pupil")
    for name, source in (("a.py", "print('L')"), ("a.c", "int main( {")):
        finished(pupil, submit(pupil, "roboti", name, source))
    page = new_page("admin", color_scheme=scheme, viewport={"width": width, "height": 800})
    upload(page, {"1.in": "1\n4242 4242\n"})
    expect(page.get_by_text("What was found")).to_be_visible()
    addresses = """/problems /problems/roboti /problems/load /problems/restoran /problems/roboti/tests
        /uploads/1 /submissions /submissions/1 /submissions/2 /leaderboard /account /admin/submissions
        /admin/users /admin/users/pupil /admin/queue /nowhere /register /login"""
    for address in addresses.split():
        if address == "/register":
            press(page, "Sign out")
        page.goto(address)
        report = Axe().run(page)
        assert report.violations_count == 0, f"{address}\n{report.generate_report()}"
        assert page.evaluate("document.documentElement.scrollWidth") <= width, address
