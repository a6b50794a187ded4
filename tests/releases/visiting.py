"""What is asked of the stored data: once of the release that wrote it, and then of today's code."""

import hashlib

# Once the waiting work is done, these keys of an answer say how it ended.
_OUTCOMES = {"status", "verdict", "score", "found", "decision", "username", "rank", "penalty"}


def clients_of(site, secrets):
    clients = {name: site.anonymous() for name in secrets["tokens"]}
    for name, token in secrets["tokens"].items():
        clients[name].headers["Authorization"] = f"Bearer {token}"
    return clients


def ask(clients, request):
    """`request` is like "jury GET contests". A download is known by its hash."""
    name, method, address = request.split()
    response = clients[name].request(method, f"/api/v1/{address}")
    assert response.is_success, (request, response.text)
    if response.headers.get("content-type") == "application/json":
        return response.json()
    return hashlib.sha256(response.content).hexdigest()


def outcomes(answer):
    """Without what differs from run to run, such as times."""
    if isinstance(answer, list):
        return [outcomes(each) for each in answer if isinstance(each, dict)]
    if not isinstance(answer, dict):
        return answer
    kept = {key: outcomes(value) for key, value in answer.items()}
    return {
        key: value
        for key, value in kept.items()
        if key in _OUTCOMES or (value and isinstance(value, dict | list))
    }
