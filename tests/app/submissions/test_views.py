import pytest

from tests.app.site import SECRETS, echo_solution

ADDRESSES = (
    "/submissions/1",
    "/submissions/1/events",
    "/submissions",
    "/problems/echo",
    "/contests/cup/leaderboard",
)


def everything_seen_by(site, username):
    browser, api = site.browser(username), site.api(username)
    pages = [browser.get(address) for address in ADDRESSES]
    answers = [api.get(f"/api/v1{address}") for address in ADDRESSES if "events" not in address]
    assert {response.status_code for response in pages + answers} == {200}
    return "".join(response.text for response in pages + answers)


@pytest.mark.parametrize(
    "source",
    [
        "print(input() + '0')",
        "print(0)",
        "print(input(), 1)",
        "import sys; print(input(), file=sys.stderr)",
        "raise ValueError(input())",
    ],
)
def test_nothing_of_a_secret_test_reaches_a_contestant(site, source):
    site.judged(site.api("first"), source)
    seen = everything_seen_by(site, "first")
    assert not any(str(secret) in seen for secret in SECRETS)


def test_staff_see_the_checkers_whole_message(site):
    site.judged(site.api("first"), "print(0)")
    seen = everything_seen_by(site, "jury")
    assert all(str(secret) in seen for secret in SECRETS)


def test_an_exit_code_cannot_carry_a_secret_test_out(site):
    tests = site.judged(site.api("first"), "exit(int(input()) % 100)")["tests"]
    assert "exit code 5" in tests[0]["message"]
    assert len({test["message"] for test in tests[1:]}) == 1


def test_a_sample_is_explained_in_full(site):
    result = site.judged(site.api("first"), "import sys; print(6); print('hm', file=sys.stderr)")["tests"][0]
    assert result["message"] == "Value 1 of your output is “6”, but it should be “5”."
    assert result["sample"] == {"input": "5\n", "expected": "5\n", "output": "6\n", "errors": "hm\n"}


def test_a_submission_is_private(site):
    site.judged(site.api("first"), echo_solution())
    browser, api = site.browser("second"), site.api("second")
    refused = [browser.get(f"/submissions/1{rest}") for rest in ("", "/events", "/source")]
    refused += [api.get(f"/api/v1/submissions/1{rest}") for rest in ("", "/source")]
    assert {response.status_code for response in refused} == {404}
    assert api.json("submissions", user="first")["items"] == []


def test_users_text_stays_text(site):
    markup = "<script>alert(1)</script>"
    site.anonymous().send_form("/register", username="third", password="long enough", name=markup)
    client = site.api("third", "long enough")
    site.judged(client, f"print('{markup}')", name="<img src=x>.py")
    site.judged(client, f"#error {markup}", name="a.c")
    admin = site.browser("admin")
    for address in (
        "/submissions/1",
        "/submissions/2",
        "/submissions/2/events",
        "/admin/users",
        ADDRESSES[-1],
    ):
        text = admin.get(address).text
        assert "alert(1)" in text
        assert markup not in text
        assert "<img src=x" not in text


def test_filters_and_pages(open_site):
    site = open_site(submission_burst=99)
    first, second, admin = site.api("first"), site.api("second"), site.api("admin")
    site.judged(first, echo_solution())
    site.judged(second, "int main(", name="a.c", problem="roboti")
    for _ in range(50):
        second.submit("print(1)")

    def found(**filters):
        return [each["id"] for each in admin.json("submissions", **filters)["items"]]

    assert found(user="First") == found(verdict="AC") == [1]
    assert found(language="c") == found(problem="roboti") == found(user="second", status="done") == [2]
    assert found(verdict="") == list(range(52, 2, -1))
    assert found(page=2) == [2, 1]
