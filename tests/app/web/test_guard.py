import pytest
from fastapi.routing import iter_route_contexts

from app.web.guard import GuardedRoute, page_router
from tests.app.site import PASSWORD, echo_solution

ROLES = (None, "first", "jury", "admin")
# Every route, under the least role that may use it. Written out, so that a changed permission shows here.
LEAST_ROLE = {
    None: """
        GET /, GET /healthz, GET /docs, GET /openapi.json, POST /preferences, GET /login, POST /login,
        GET /register, POST /register, POST /logout, POST /api/v1/tokens""",
    "first": """
        GET /account, POST /account/password, POST /account/tokens,
        POST /account/tokens/{credential_id}/revoke,
        GET /problems, GET /problems/{slug}, GET /problems/{slug}/pictures/{name},
        POST /problems/{slug}/submissions, GET /submissions, GET /submissions/{submission_id},
        GET /submissions/{submission_id}/events, GET /submissions/{submission_id}/source, GET /leaderboard,
        GET /contests/{slug}/leaderboard, GET /api/v1/me, GET /api/v1/tokens,
        DELETE /api/v1/tokens/{token_id},
        GET /api/v1/problems, GET /api/v1/problems/{slug}, POST /api/v1/submissions, GET /api/v1/submissions,
        GET /api/v1/submissions/{submission_id}, GET /api/v1/submissions/{submission_id}/source,
        GET /api/v1/contests, GET /api/v1/contests/{slug}/leaderboard""",
    "jury": """
        GET /admin/submissions, GET /problems/{slug}/tests, GET /problems/{slug}/tests/{file_name},
        POST /problems/{slug}/rule, POST /problems/{slug}/rejudge, POST /problems/{slug}/uploads,
        GET /uploads/{upload_id}, GET /uploads/{upload_id}/events, POST /uploads/{upload_id}/apply,
        POST /uploads/{upload_id}/discard, PATCH /api/v1/problems/{slug}, GET /api/v1/problems/{slug}/tests,
        GET /api/v1/problems/{slug}/tests/{file_name}, POST /api/v1/problems/{slug}/uploads,
        POST /api/v1/problems/{slug}/rejudge, GET /api/v1/uploads/{upload_id},
        POST /api/v1/uploads/{upload_id}/apply, DELETE /api/v1/uploads/{upload_id}""",
    "admin": """
        GET /admin/users, POST /admin/users, GET /admin/users/{username}, POST /admin/users/{username},
        GET /admin/queue, GET /api/v1/users, POST /api/v1/users, PATCH /api/v1/users/{username},
        GET /api/v1/queue""",
}
ROUTES = {tuple(route.split()): role for role, routes in LEAST_ROLE.items() for route in routes.split(",")}


def address_of(path):
    slug = "cup" if "/contests/" in path else "roboti"
    names = {"name": "samples.svg", "file_name": "small-01.in", "username": "second"}
    return path.format(slug=slug, submission_id=1, upload_id=1, credential_id=999, token_id=999, **names)


def test_the_table_names_every_route_and_all_are_guarded(site):
    routes = list(iter_route_contexts(site.application.routes))
    guarded = [route for route in routes if isinstance(route.original_route, GuardedRoute)]
    assert {(method, route.path) for route in guarded for method in route.methods} == set(ROUTES)
    assert {route.path for route in routes if route not in guarded} == {"/static", "/static/swagger"}


@pytest.mark.parametrize("role", ROLES)
def test_every_route_with_every_role(site, role):
    site.judged(site.api("first"), echo_solution())
    site.checked_upload({"1.in": "1\n4 4\n"})
    api = site.api(role) if role else site.anonymous()
    for (method, path), least in ROUTES.items():
        address = address_of(path)
        if path.startswith("/api/"):
            response = api.request(method, address)
        else:
            browser = site.browser(role) if role else site.anonymous()
            response = browser.get(address) if method == "GET" else browser.send_form(address)
        sent_to_sign_in = response.headers.get("location", "").startswith("/login?next=")
        if ROLES.index(role) < ROLES.index(least):
            expected = 403 if role else 303 if method == "GET" and "/api/" not in path else 401
            assert (response.status_code, sent_to_sign_in) == (expected, expected == 303), (method, path)
        elif method == "GET":
            assert response.status_code in (200, 303), path
            assert not sent_to_sign_in, path
        elif path != "/login":
            # Sent without their fields, most are turned down, but not for who is asking.
            assert response.status_code in (200, 202, 204, 303, 404, 409, 422), (method, path)


def test_a_route_without_a_permission_cannot_be_made():
    with pytest.raises(TypeError, match="names no permission"):
        page_router().get("/forgotten")(lambda: None)


def test_every_form_needs_its_own_sessions_csrf_token(site):
    admin, foreign_token = site.browser("admin"), site.browser("first").csrf_token()
    for method, path in ROUTES:
        if method == "POST" and not path.startswith("/api/"):
            for fields in ({}, {"csrf_token": foreign_token}, {"csrf_token": "ж"}):
                response = admin.post(address_of(path), data=fields)
                assert (response.status_code, "form has expired" in response.text) == (403, True), path


def test_signing_in_cannot_be_forged_either(site):
    fields = {"username": "first", "password": PASSWORD, "csrf_token": site.anonymous().csrf_token()}
    assert site.anonymous().post("/login", data=fields).status_code == 403


def test_the_api_ignores_cookies_and_pages_ignore_tokens(site):
    browser, api = site.browser("admin"), site.api("admin")
    assert browser.get("/api/v1/users").status_code == 401
    assert api.get("/admin/users").status_code == 303
    api.headers["Authorization"] = f"Bearer {browser.cookies['sudija_session']}"
    assert api.get("/api/v1/users").status_code == 401


def test_a_body_past_the_limit_is_refused_with_or_without_its_length(site):
    client, headers = site.anonymous(), {"Content-Type": "application/json"}
    for content in (b" " * 2**21, iter([b" " * 2**21])):
        response = client.post("/api/v1/tokens", content=content, headers=headers)
        assert (response.status_code, "larger than 1 MiB" in response.text) == (413, True)


@pytest.mark.parametrize(
    "target", ["//example.org", "https://example.org", "/\\example.org", "/\t/example.org"]
)
def test_no_redirect_leaves_the_site(site, target):
    assert site.browser("first").get("/login", params={"next": target}).headers["location"] == "/"
    assert site.anonymous().send_form("/preferences", back=target).headers["location"] == "/"
