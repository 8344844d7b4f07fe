"""Headless Chromium, for the README's picture and the tests, and a running `fertempo ui` for the tests."""

import os
import shutil
import socket
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

FERTEMPO = str(Path(sys.executable).with_name("fertempo"))
_NO_NETWORK = ("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-quic", "--no-proxy-server")


def find_chromium() -> str | None:
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    """A browser that can reach nothing but 127.0.0.1."""
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=list(_NO_NETWORK))


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return int(server.getsockname()[1])


@contextmanager
def running_ui(home: Path, environment: Mapping[str, str] | None = None) -> Iterator[str]:
    """The address of `fertempo ui`, once it answers."""
    port = free_port()
    command = [FERTEMPO, "ui", "--home", str(home), "--port", str(port)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env={**os.environ, **(environment or {})}) as ui:
        try:
            if not (ui.stdout and ui.stdout.readline()):
                raise RuntimeError(f"The UI did not start; see the log in {home / 'dagster'}")
            yield f"http://127.0.0.1:{port}"
        finally:
            ui.terminate()
