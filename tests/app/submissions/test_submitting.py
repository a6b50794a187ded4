from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.app.site import echo_solution


def test_a_submission_is_queued_then_judged(site):
    client = site.api("first")
    response = client.submit(echo_solution(2))
    assert (response.status_code, response.json()) == (202, {"id": 1})
    queued = client.json("submissions/1")
    assert [queued[key] for key in ("status", "verdict", "score", "tests")] == ["queued", None, None, []]
    site.work()
    done = client.json("submissions/1")
    assert [done[key] for key in ("status", "verdict", "score", "contest")] == ["done", "WA", 66.67, "cup"]
    assert [test["verdict"] for test in done["tests"]] == ["AC", "AC", "AC", "WA"]
    assert all(test["memory_kib"] > 1000 for test in done["tests"])


def test_a_given_language_overrules_the_files_name(site):
    assert site.judged(site.api("first"), echo_solution(), name="a.cpp", language="python")["verdict"] == "AC"


@pytest.mark.parametrize(
    ("details", "status", "reason"),
    [
        ({"source": " \n"}, 422, "a.py is empty"),
        ({"source": b"\x7fELF\2\1\1" + bytes(50)}, 422, "not a text file"),
        ({"source": "#" * 300_000}, 413, "larger than 256 KiB"),
        ({"name": "a.docx"}, 422, "does not tell the language"),
        ({"language": "cobol"}, 422, "no language “cobol”"),
        ({"language": "pascal"}, 422, "Pascal is not available here. Use one of: C, C++, Python"),
        ({"problem": "none"}, 404, "no problem “none”"),
        ({"contest": "none"}, 404, "no contest “none”"),
    ],
)
def test_a_refusal_names_its_cause_and_costs_nothing(open_site, details, status, reason):
    client = open_site(submission_burst=1).api("first")
    response = client.submit(**{"source": "print(1)"} | details)
    assert (response.status_code, reason in response.json()["detail"]) == (status, True)
    assert client.submit("print(1)").json() == {"id": 1}


def test_the_default_burst_is_twenty_even_when_sent_at_once(open_site):
    site = open_site(submissions_per_minute=0.01)
    client = site.api("first")
    with ThreadPoolExecutor(8) as pool:
        statuses = sorted(pool.map(lambda _: client.submit("print(1)").status_code, range(24)))
    assert statuses == [202] * 20 + [429] * 4
    assert site.api("second").submit("print(1)").status_code == 202


def test_a_refused_form_keeps_the_pasted_program(site):
    response = site.browser("first").send_form("/problems/echo/submissions", text="\nprint('</textarea>')")
    assert (response.status_code, "Choose the language" in response.text) == (422, True)
    assert ">\n\nprint(&#39;&lt;/textarea&gt;&#39;)</textarea>" in response.text


@pytest.mark.parametrize(
    ("encoding", "comment"),
    [("utf-8-sig", "Решење"), ("utf-16", "Решење"), ("cp1251", "Решење задатка"), ("cp1250", "Rešenje čeka")],
)
def test_a_source_is_judged_and_shown_however_it_was_saved(site, encoding, comment):
    content = f"# {comment}\n{echo_solution()}".replace("\n", "\r\n").encode(encoding)
    assert site.judged(site.api("first"), content, name="моје решење.PY")["verdict"] == "AC"
    browser = site.browser("first")
    assert comment in browser.get("/submissions/1").text
    download = browser.get("/submissions/1/source")
    assert download.content == content
    assert download.headers["content-disposition"].endswith("%D1%9A%D0%B5.PY")


def test_a_repeated_request_makes_one_submission(site):
    client, browser = site.api("first"), site.browser("first")
    client.headers["Idempotency-Key"] = "one"
    with ThreadPoolExecutor(4) as pool:
        assert [each.json() for each in pool.map(lambda _: client.submit("print(1)"), range(4))] == [
            {"id": 1}
        ] * 4
    assert client.submit("print(2)").json() == {"id": 2}
    form = {"text": "print(1)", "language": "python", "request_key": "two"}
    sent = [browser.send_form("/problems/echo/submissions", **form) for _ in range(2)]
    assert [each.headers["location"] for each in sent] == ["/submissions/3"] * 2
