import contextlib

from playwright.sync_api import expect

from app.storage.database import Database
from tests.app.submissions.tasks import PDF, TEMPLATES, function_task, output_task, publish, written
from tests.archives import unzipped, zipped
from tests.story.browser.acting import assert_accessible, choose_file, follow, press

FUNCTION = "def twice(n):\n    return 2 * n\n"


def downloaded(page, name):
    with page.expect_download() as download:
        follow(page, name)
    return download.value.path().read_bytes()


def test_a_function_task_and_an_output_only_task(new_page, data, tmp_path):
    with contextlib.closing(Database(f"sqlite:///{data / 'sudija.db'}")) as database:
        publish(database, function_task(tmp_path))
        pdfs = {"en": written(tmp_path, "statement.pdf", PDF)}
        publish(database, output_task(tmp_path, statements={}, pdf_statements=pdfs), "files")
    page = new_page("pupil")

    page.goto("/problems/twice")
    editor, language = page.get_by_label("Paste your program"), page.get_by_label("Language", exact=True)
    expect(editor).to_have_value(TEMPLATES["cpp"])
    assert_accessible(page)
    assert downloaded(page, "python/twice.py").decode() == TEMPLATES["python"]
    language.select_option("python")
    expect(editor).to_have_value(TEMPLATES["python"])
    editor.fill(FUNCTION)
    language.select_option("cpp")
    expect(editor).to_have_value(FUNCTION)
    language.select_option("python")
    page.reload()
    expect(editor).to_have_value(FUNCTION)
    expect(language).to_have_value("python")
    page.get_by_text("Try your own input").click()
    page.get_by_label("Your input").fill("21")
    press(page, "Run on this input")
    expect(page.locator("#trial")).to_contain_text("got 42")
    press(page, "Submit")
    expect(page.locator(".outcome.ac")).to_contain_text("100 of 100 points")

    page.set_viewport_size({"width": 360, "height": 740})
    page.goto("/problems/files")
    expect(page.get_by_text("An output-only task.")).to_be_visible()
    assert_accessible(page)
    inputs = unzipped(downloaded(page, "Download all as a zip"))
    outputs = {name.replace(".in", ".out"): str(2 * int(given)) for name, given in inputs.items()}
    choose_file(page, "Output files", "mine.zip", zipped(outputs | {"2.out": "45", "notes.txt": ""}))
    press(page, "Submit")
    expect(page.locator(".outcome.partial")).to_contain_text("87.5 of 100 points")
    expect(page.get_by_text("These files were not used: notes.txt")).to_be_visible()
    assert_accessible(page)
    follow(page, "Back to the problem")
    choose_file(page, "Output files", "output_2.txt", "44")
    press(page, "Submit")
    expect(page.locator(".outcome.ac")).to_contain_text("100 of 100 points")
    expect(page.locator("#outputs").get_by_text("Carried over from #2")).to_have_count(3)
    assert_accessible(page)
