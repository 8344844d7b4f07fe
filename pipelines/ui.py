"""Dagster's web server and daemon for a home, on 127.0.0.1."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import sysconfig
import time
from contextlib import ExitStack, suppress
from typing import IO

import httpx
from filelock import FileLock

from pipelines.console import say
from pipelines.instance import is_history_fault, open_instance, served_instance, set_history_aside
from warehouse.errors import FertempoError
from warehouse.storage._home import HOME_VARIABLE, Home

_HOST = "127.0.0.1"
_STOP_SECONDS = 15


def _check_free(port: int) -> None:
    try:
        socket.create_server((_HOST, port)).close()
    except OSError as error:
        raise FertempoError(f"Port {port} cannot be used ({error.strerror}). Choose another with --port.") from error


def _instance(home: Home) -> str:
    def opened() -> str:
        open_instance(home).dispose()
        return served_instance(home)

    if (home.dagster / "schedules" / "schedules.db").exists() and home.is_busy():
        return served_instance(home)  # the UI need not wait for a run
    with home.writing(say):
        try:
            return opened()
        except Exception as error:
            if not is_history_fault(error):
                raise
            say(set_history_aside(home))
            return opened()


def _start(home: Home, log: IO[bytes], program: str, *arguments: str) -> subprocess.Popen[bytes]:
    found = shutil.which(program, path=sysconfig.get_path("scripts")) or program
    settings = {"DAGSTER_HOME": str(home.dagster), HOME_VARIABLE: str(home.root), "DAGSTER_DISABLE_TELEMETRY": "1"}
    return subprocess.Popen(
        [found, *arguments, "-m", "pipelines.definitions"],
        cwd=home.dagster,  # Dagster imports from the working directory, where a user's `assets` must not lie
        env={**os.environ, **settings, "PYTHONUTF8": "1"},
        stdin=subprocess.DEVNULL,
        stdout=log,
        stderr=log,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # the same on Windows
    )


def _stop(server: subprocess.Popen[bytes]) -> None:
    """Let it end its code server; then end whatever is left of its process group."""
    if sys.platform == "win32":  # terminate() would end only the launcher, and leave the server running
        with suppress(OSError):
            server.send_signal(signal.CTRL_BREAK_EVENT)
    else:
        server.terminate()
    with suppress(subprocess.TimeoutExpired):
        server.wait(_STOP_SECONDS)
    if sys.platform != "win32":
        with suppress(ProcessLookupError, PermissionError):  # the latter is macOS's answer for a group that has ended
            os.killpg(server.pid, signal.SIGKILL)
    elif server.poll() is None:
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(server.pid)], capture_output=True, check=False)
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
    instance = _instance(home)
    stopping: list[int] = []
    for name in {"SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"} & set(signal.Signals.__members__):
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
            servers.append(_start(home, log, *command, "--instance-ref", instance))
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
