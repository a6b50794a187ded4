from fastapi import FastAPI

from app.cli.serving import server_config
from app.ground.settings import Settings

CADDY_IDLE_SECONDS = 120


def test_an_idle_connection_outlasts_the_proxys_own_limit():
    assert server_config(FastAPI(), Settings()).timeout_keep_alive > CADDY_IDLE_SECONDS
