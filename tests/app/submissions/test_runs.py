from tests.app.site import SECRETS


def run(site, source, name="a.py", problem="echo", **fields):
    client = site.api("first")
    number = client.upload("runs", {"file": (name, source)}, problem=problem, **fields)["id"]
    site.work()
    return client.json(f"runs/{number}")


def test_a_run_on_the_samples_shows_both_outputs_and_submits_nothing(site):
    found = run(site, "print(int(input()) + 1)")
    (result,) = found["results"]
    assert [result[key] for key in ("verdict", "input", "expected", "output")] == ["WA", "5\n", "5\n", "6\n"]
    assert not any(str(secret) in str(found) for secret in SECRETS)
    assert (site.api("first").json("submissions")["items"], site.scores()) == ([], {})
    assert "A right output" in site.browser("first").get("/operations/1").text


def test_a_run_on_own_input_has_no_verdict_unless_it_fails(site):
    (result,) = run(site, "print(repr(open(0).read()))", problem="roboti", input="not a\r\ntest")["results"]
    assert [result[key] for key in ("verdict", "expected", "output")] == [None, None, "'not a\\ntest\\n'\n"]
    (crashed,) = run(site, "1 / int(input())", input="0")["results"]
    assert (crashed["verdict"], "ZeroDivisionError" in crashed["errors"]) == ("RTE", True)


def test_a_compile_error_is_shown(site):
    found = run(site, "int main( {", name="a.c")
    assert (found["compiled"], "error" in found["compile_output"]) == (False, True)


def test_a_run_is_private_and_rate_limited(open_site):
    site = open_site(run_burst=1, runs_per_minute=0.01)
    run(site, "print(5)")
    assert site.api("second").get("/api/v1/runs/1").status_code == 404
    assert [site.browser("second").get(f"/operations/1{rest}").status_code for rest in ("", "/events")] == [
        404
    ] * 2
    again = site.api("first").post("/api/v1/runs", data={"problem": "echo"}, files={"file": ("a.py", "1")})
    assert again.status_code == 429
