"""Whichever button of a tab is pressed, what was typed elsewhere on it is shown again."""

import pytest

from tests.app.site import only_on
from tests.app.submissions.tasks import PDF
from tests.archives import zipped

TYPED = "Words that took an hour"
STATEMENT = {"language": "en", "title": "Echo", "text": TYPED}
ARCHIVE = {"file": ("a.zip", zipped({"1.in": "1", "1.out": "1"}))}


@only_on("sqlite")
def test_nothing_typed_is_lost(site):
    browser = site.browser("jury")
    for address, files, fields, status in [
        ("/problems/echo/files", {"file": ("a.svg", "<svg/>")}, STATEMENT, 200),
        ("/problems/echo/files", {"file": ("a.pdf", PDF)}, STATEMENT, 200),
        ("/problems/echo/files", {"file": ("a.svg", "")}, STATEMENT, 422),
        ("/problems/echo/files", {"pdf": ("a.pdf", "not a PDF")}, STATEMENT, 422),
        ("/problems/echo/files", None, STATEMENT, 422),
        ("/problems/echo/files", None, STATEMENT | {"remove": "a.svg"}, 200),
        ("/problems/echo/uploads", ARCHIVE, {"input_text": TYPED}, 200),
        ("/problems/echo/uploads", None, {"answer_text": TYPED}, 422),
        ("/problems/echo/generate", None, {"input_text": TYPED}, 422),
        ("/problems/echo/shared-tests", None, {"input_text": TYPED, "shared": "test:sample-1"}, 200),
        ("/problems/echo/tests", None, {"input_text": TYPED, "remove": "main-1"}, 200),
        ("/problems/echo/tests", None, {"input_text": TYPED, "replace": "main-2"}, 200),
        ("/problems/roboti/tests", None, {"script": TYPED, "input_text": "1", "group": "small"}, 200),
        ("/problems/echo/graders", None, {"main": TYPED}, 422),
        ("/problems/echo/programs", None, {"part": "solution", "points": TYPED}, 422),
        ("/imports", ARCHIVE, {"title": TYPED}, 200),
    ]:
        response = browser.send_form(address, files, **fields)
        assert (response.status_code, TYPED in response.text) == (status, True), (address, fields)
    assert site.api("jury").json("problems/echo/settings")["statements"] == {"en": "Print $n$."}


@only_on("sqlite")
def test_an_upload_does_not_hide_that_someone_else_changed_the_statement(site):
    browser = site.browser("jury")
    seen = browser.form_of("/problems/echo/statement")["seen"][0]
    site.api("jury").call("PATCH", "problems/echo", statements={"en": "Theirs."})
    assert (
        seen
        in browser.send_form(
            "/problems/echo/files", {"file": ("a.svg", "<svg/>")}, seen=seen, **STATEMENT
        ).text
    )


def test_saving_takes_the_chosen_files_too_and_each_can_be_removed(site):
    browser, jury, pupil = site.browser("jury"), site.api("jury"), site.api("first")
    form = browser.form_of("/problems/echo/statement") | {
        "text": "![](plan.png)",
        "file": [],
        "pdf": [],
        "attachment": [],
    }
    files = {"file": ("plan.pdf", PDF), "pdf": ("whole.pdf", PDF), "attachment": ("алат.py", "pass")}
    assert browser.post("/problems/echo/statement", data=form, files=files).is_redirect
    site.work()
    assert pupil.get("/api/v1/problems/echo/files/plan.png").content.startswith(b"\x89PNG")
    assert pupil.get("/api/v1/problems/echo/pdf/echo.en.pdf").content == PDF
    assert pupil.get("/api/v1/problems/echo/attachments/alat.py").text == "pass"
    jury.call("DELETE", "problems/echo/pdf-statements/en")
    jury.call("DELETE", "problems/echo/attachments/alat.py")
    jury.call("DELETE", "problems/echo/attachments/alat.py", 404)
    found = pupil.json("problems/echo")
    assert (found["pdfs"], found["attachments"], "plan.png" in found["statement_html"]) == ([], [], True)


@only_on("sqlite")
@pytest.mark.parametrize(
    ("content", "fault"),
    [
        (b"%PDF-1.4 and no more", "cannot be read"),
        (PDF.replace(b"[3 0 R] /Count 1", b"[3 0 R 3 0 R] /Count 2"), "several pages"),
    ],
    ids=["damaged", "long"],
)
def test_a_pdf_that_is_no_figure_is_refused(site, content, fault):
    jury = site.api("jury")
    number = jury.upload("problems/echo/figures", {"file": ("plan.pdf", content)})["id"]
    site.work()
    assert fault in jury.json(f"figures/{number}")["faults"][0]
    assert jury.json("problems/echo/settings")["version"] == 1
