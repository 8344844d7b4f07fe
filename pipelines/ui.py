"""Dagster's web server and daemon for a home, on 127.0.0.1."""

import os
import shutil
import signal
import socket
import subprocess
import sysconfig
import time
from contextlib import ExitStack, suppress
from typing import IO

import httpx
from filelock import FileLock

from pipelines.console import say
from pipelines.instance import open_instance
from warehouse.errors import FertempoError
from warehouse.home import HOME_VARIABLE, Home

_HOST = "127.0.0.1"
_STOP_SECONDS = 15


def _check_free(port: int) -> None:
    try:
        socket.create_server((_HOST, port)).close()
    except OSError as error:
        raise FertempoError(f"Port {port} cannot be used ({error.strerror}). Choose another with --port.") from error


def _start(home: Home, log: IO[bytes], program: str, *arguments: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [
            shutil.which(program, path=sysconfig.get_path("scripts")) or program,
            *arguments,
            "-m",
            "pipelines.definitions",
        ],
        cwd=home.dagster,  # Dagster imports from the working directory, where a user's `assets` must not lie
        env={**os.environ, "DAGSTER_HOME": str(home.dagster), HOME_VARIABLE: str(home.root)},
        stdin=subprocess.DEVNULL,
        stdout=log,
        stderr=log,
        start_new_session=True,
    )


def _stop(server: subprocess.Popen[bytes]) -> None:
    """Let it end its code server; then end whatever is left of its process group."""
    server.terminate()
    with suppress(subprocess.TimeoutExpired):
        server.wait(_STOP_SECONDS)
    if os.name == "posix":
        with suppress(ProcessLookupError):
            os.killpg(server.pid, signal.SIGKILL)
    server.wait()


def _answers(address: str) -> bool:
    try:
        return httpx.get(f"{address}/server_info", trust_env=False).is_success
    except httpx.HTTPError:
        return False


def serve(home: Home, port: int) -> None:
    """Run until interrupted or terminated."""
    _check_free(port)
    home.settings()  # a fault in them gets its message here, not in a server's log
    if not (home.dagster / "dagster.yaml").exists():
        with home.writing(say):
            open_instance(home).dispose()
    stopping: list[int] = []
    for name in {"SIGINT", "SIGTERM", "SIGHUP"} & set(signal.Signals.__members__):
        signal.signal(signal.Signals[name], lambda number, _: stopping.append(number))
    address, log_path, ready = f"http://{_HOST}:{port}", home.dagster / "ui.log", False
    with ExitStack() as stack:
        try:
            stack.enter_context(FileLock(home.dagster / "ui.lock", blocking=False))
        except TimeoutError as error:
            raise FertempoError(f"`fertempo ui` is already running for {home.root}.") from error
        log = stack.enter_context(log_path.open("wb"))
        servers = []
        for command in (
            ("dagster-webserver", "-h", _HOST, "-p", str(port)),
            ("dagster-daemon", "run", "--log-level", "warning"),
        ):
            servers.append(_start(home, log, *command))
            stack.callback(_stop, servers[-1])
        say(f"Starting Dagster for {home.root}. Its log is {log_path}.")
        while not stopping:
            if any(server.poll() is not None for server in servers):
                raise FertempoError(f"Dagster stopped by itself. See {log_path}.")
            if not ready and (ready := _answers(address)):
                print(
                    f"The UI is at {address} (Ctrl-C stops it). The schedule and sensors run while it does.", flush=True
                )
            time.sleep(0.3)
