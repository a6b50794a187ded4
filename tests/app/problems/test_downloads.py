import re

import pytest

from tests.app.site import only_on
from tests.app.submissions.tasks import PDF, TEMPLATES, doubling, function_task, output_task, publish, written
from tests.archives import unzipped

pytestmark = only_on("sqlite")


def links(browser, pattern):
    return re.findall(
        rf'(?:href|data)="(/problems/twice/{pattern}[^"]*)"', browser.get("/problems/twice").text
    )


@pytest.mark.parametrize(
    ("task", "shelf", "names"),
    [
        (output_task, "inputs", "1.in,2.in,3.in,4.in"),
        (
            function_task,
            "attachments",
            "cpp/grader.cpp,cpp/twice.cpp,cpp/twice.h,notes/read me.txt,python/grader.py,python/twice.py",
        ),
    ],
)
def test_public_files_come_singly_and_as_a_zip_while_the_statement_is_seen(
    site, tmp_path, task, shelf, names
):
    publish(site.database, task(tmp_path))
    browser, pupil = site.browser("first"), site.api("first")
    archive, *singles = links(browser, shelf)
    contents = unzipped(browser.get(archive).content)
    assert ",".join(contents) == names
    assert [pupil.get(f"/api/v1{each}").content for each in singles] == list(contents.values())
    assert pupil.json("problems/twice")[shelf] == [
        {"name": name, "size": len(each)} for name, each in contents.items()
    ]
    assert contents.get("1.in") == b"11\n" or contents["cpp/twice.cpp"].decode() == TEMPLATES["cpp"]
    site.api("jury").call("PATCH", "problems/twice", public=False)
    assert {browser.get(each).status_code for each in (archive, *singles)} == {404}


def test_no_answer_and_no_secret_input_is_given(site, tmp_path):
    publish(site.database, output_task(tmp_path))
    for path in ("twice/inputs/1.out", "twice/inputs/1.ans", "echo/inputs/main-1.in", "echo/inputs.zip"):
        assert site.browser("first").get(f"/problems/{path}").status_code == 404


def test_a_pdf_statement_is_linked_and_is_embedded_where_there_is_no_text(site, tmp_path):
    pdfs = {language: written(tmp_path, language, PDF + language.encode()) for language in ("it", "en", "sr")}
    publish(site.database, doubling(tmp_path, pdf_statements=pdfs))
    browser = site.browser("first")
    assert len(links(browser, "pdf")) == 3
    publish(site.database, doubling(tmp_path, pdf_statements=pdfs, statements={}))
    for accepted, language in (("de", b"en"), ("sr-Latn", b"sr")):
        browser.headers["Accept-Language"] = accepted
        embedded = browser.get(links(browser, "pdf")[3])
        assert (embedded.content, embedded.headers["content-type"]) == (PDF + language, "application/pdf")
    assert embedded.headers["x-content-type-options"] == "nosniff"
    assert "default-src 'none'" in embedded.headers["content-security-policy"]
    site.api("jury").call("PATCH", "problems/twice", public=False)
    assert browser.get(embedded.url).status_code == 404


def test_a_pdf_among_the_pictures_is_linked(site, tmp_path):
    publish(site.database, doubling(tmp_path, pictures={"Текст.PDF": written(tmp_path, "pdf", PDF)}))
    browser = site.browser("first")
    assert [browser.get(each).content for each in links(browser, "pdf")] == [PDF]
