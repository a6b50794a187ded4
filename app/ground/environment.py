"""The settings that the command line needs too. Read without pydantic, which is slow to import."""

import os
import tempfile
from pathlib import Path

from checkers.messages import say
from judge.errors import InputError
from judge.sandbox import Mode


def data_folder() -> Path:
    chosen = os.environ.get("SUDIJA_DATA_DIR")
    return Path(chosen).expanduser().absolute() if chosen else _user_folder("XDG_DATA_HOME", ".local/share")


def cache_folder() -> Path:
    """Beside the data where that place was chosen, else the user's cache, else a private temporary folder."""
    if os.environ.get("SUDIJA_DATA_DIR"):
        return data_folder() / "cache"
    folder = _user_folder("XDG_CACHE_HOME", ".cache")
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError:
        pass
    else:
        if os.access(folder, os.W_OK):
            return folder
    folder = Path(tempfile.gettempdir(), f"sudija-cache-{os.geteuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    if folder.lstat().st_uid != os.geteuid():
        raise InputError(say("{name} belongs to another user. Set SUDIJA_DATA_DIR.", name=str(folder)))
    return folder


def sandbox_mode() -> Mode | None:
    chosen = os.environ.get("SUDIJA_SANDBOX", "").strip().lower()
    if chosen in ("", "auto"):
        return None
    try:
        return Mode(chosen)
    except ValueError:
        reason = say("SUDIJA_SANDBOX is “{value}”. Use auto, namespaces or landlock.", value=chosen)
        raise InputError(reason) from None


def use_cgroups() -> bool:
    chosen = os.environ.get("SUDIJA_CGROUPS", "").strip().lower()
    if chosen not in ("", "auto", "off"):
        raise InputError(say("SUDIJA_CGROUPS is “{value}”. Use auto or off.", value=chosen))
    return chosen != "off"


def _user_folder(variable: str, default: str) -> Path:
    return Path(os.environ.get(variable) or os.path.expanduser(f"~/{default}"), "sudija").absolute()
