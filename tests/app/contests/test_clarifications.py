from tests.app.contests.playing import hold


def messages(site, username):
    found = site.api(username).json("contests/final/clarifications")
    return [(each["author"], each["question"], each["answer"]) for each in found]


def test_an_answer_is_private_until_it_is_sent_to_everyone(site):
    jury = hold(site)
    site.api("first").call("POST", "contests/final/clarifications", text="Is n > 0?", problem="echo")
    assert "wait for an answer: 1" in site.browser("jury").get("/contests/final").text
    jury.call("POST", "contests/final/clarifications/1/answer", text="Yes.")
    assert [messages(site, name) for name in ("first", "second")] == [[("first", "Is n > 0?", "Yes.")], []]
    jury.call("POST", "contests/final/clarifications/1/answer", text="Always.", public=True)
    jury.call("POST", "contests/final/announcements", text="<b>Ten</b> minutes left.")
    assert messages(site, "second") == [
        (None, "", "<b>Ten</b> minutes left."),
        (None, "Is n > 0?", "Always."),
    ]
    assert "&lt;b&gt;Ten" in site.browser("second").get("/problems/echo").text


def test_questions_are_bounded_and_only_staff_announce(site):
    hold(site)
    pupil = site.api("first")
    for text in (" ", "x" * 4001):
        pupil.call("POST", "contests/final/clarifications", 422, text=text)
    site.browser("first").send_form("/contests/final/messages", text="The contest is off.")
    assert messages(site, "second") == []
    sent = [pupil.post("/api/v1/contests/final/clarifications", json={"text": "?"}) for _ in range(10)]
    assert [each.status_code for each in sent] == [201] * 9 + [429]
