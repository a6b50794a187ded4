from playwright.sync_api import expect

from tests.app.problems.test_importing import contest
from tests.archives import zipped
from tests.story.browser.acting import assert_accessible, choose_file, follow, press

GRADER = """#include <stdio.h>
#include "add.h"
int main(void) { int a, b; scanf("%d %d", &a, &b); printf("%d\\n", add(a, b)); }
"""
RIGHT = '#include "add.h"\nint add(int a, int b) { return a + b; }\n'


def applied(jury):
    expect(jury.locator("#operation")).to_contain_text("This made version")
    follow(jury, "Back to the problem")


def make_a_function_task(jury):
    jury.goto("/admin/problems")
    jury.get_by_label("Title").fill("Add")
    jury.keyboard.press("Enter")
    jury.get_by_label("Text, in Markdown").fill("Write `add`. ![](plus.svg)")
    choose_file(jury, "Pictures for the text", "plus.svg", '<svg xmlns="http://www.w3.org/2000/svg"/>')
    press(jury, "Upload")
    expect(jury.get_by_text("are not saved yet")).to_be_visible()
    expect(jury.get_by_label("Text, in Markdown")).to_have_value("Write `add`. ![](plus.svg)")
    assert_accessible(jury)
    press(jury, "Save")

    follow(jury, "Settings")
    expect(jury.get_by_text("This publishes the secret inputs.")).to_be_hidden()
    jury.get_by_label("Output-only").check()
    expect(jury.get_by_text("This publishes the secret inputs.")).to_be_visible()
    assert_accessible(jury)

    follow(jury, "Graders")
    texts = {"grader.c": GRADER, "add.h": "int add(int a, int b);\n"}
    files = [
        {"name": name, "mimeType": "text/plain", "buffer": text.encode()} for name, text in texts.items()
    ]
    jury.get_by_label("The grader and its headers").set_input_files(files)
    choose_file(jury, "The template that", "add.c", RIGHT.replace("a + b", "0"))
    press(jury, "Upload and compile")
    applied(jury)
    expect(jury.get_by_role("row", name="grader.c")).to_contain_text("Secret")
    assert_accessible(jury)

    follow(jury, "Programs")
    choose_file(jury, "Source code", "right.c", RIGHT)
    press(jury, "Upload and compile")
    applied(jury)
    assert_accessible(jury)
    follow(jury, "Tests")
    jury.get_by_label("Input", exact=True).fill("19 23")
    press(jury, "Check and save")
    applied(jury)

    follow(jury, "See it as a contestant")
    expect(jury.get_by_label("Paste your program")).to_have_value(RIGHT.replace("a + b", "0"))
    jury.get_by_label("Paste your program").fill(RIGHT)
    press(jury, "Submit")
    expect(jury.locator(".outcome.ac")).to_contain_text("100 of 100 points")


def import_a_contest(jury):
    jury.set_viewport_size({"width": 360, "height": 740})
    jury.goto("/admin/problems")
    choose_file(jury, "Archive, up to", "cup.zip", zipped(contest()))
    press(jury, "Upload and check")
    expect(jury.locator("#operation")).to_contain_text("Tasks that were read: 3 of 4.")
    assert_accessible(jury)
    jury.get_by_role("group", name="day1/echo").get_by_label("Short name").fill("renamed")
    press(jury, "Import the tasks")
    expect(jury.locator("#operation")).to_contain_text("Tasks that were imported: 3 of 4.")
    follow(jury, "renamed")
    expect(jury.locator(".outcome")).to_contain_text("No fault found")


def test_an_organizer_makes_a_function_task_and_imports_a_contest(new_page):
    jury = new_page("admin")
    make_a_function_task(jury)
    import_a_contest(jury)
