import errno
import logging
import os
import subprocess
import sys
import traceback
import zipfile
from datetime import date
from urllib.parse import quote_plus

import pytest

from tests.hfd_files import zip_of
from tests.hfd_server import LOGIN, LOGIN_PAGE, ZIP, HfdServer, answer, cut_off, hang, redirect, trickle
from warehouse.errors import FertempoError
from warehouse.providers.hfd._download import Account, account_from_environment, download
from warehouse.reading.files import _limits as limits

CONTENT = zip_of({"asfrRR.txt": "simulated " * 500}, zipfile.ZIP_STORED)
GET_FORM, SIGN_IN, GET_ZIP = ("GET", LOGIN), ("POST", LOGIN), ("GET", ZIP)


@pytest.fixture
def server():
    with HfdServer(CONTENT) as running:
        yield running


def fetch(server, folder, password=None, **options):
    account = Account(server.email, password or server.password, server.url)
    return download(account, folder, **{"backoff": 0, "retries": 1} | options)


def failure(server, folder, **options):
    with pytest.raises(FertempoError) as raised:
        fetch(server, folder, **options)
    assert raised.value.__cause__ is None
    assert raised.value.__context__ is None
    assert list(folder.iterdir()) == []
    return str(raised.value)


def visits(server):
    return sum((request.method, request.path) == GET_FORM for request in server.requests)


def test_the_zip_gets_its_name_only_when_whole(server, tmp_path):
    seen = []
    path = fetch(
        server, tmp_path, progress=lambda *sizes: seen.append((sizes, [p.name[0] for p in tmp_path.iterdir()]))
    )
    assert list(tmp_path.iterdir()) == [path] == [tmp_path / f"HFD-{date.today()}.zip"]
    assert path.read_bytes() == CONTENT
    assert seen[-1] == ((len(CONTENT), len(CONTENT)), ["."])


def test_other_content_of_the_same_day_is_kept_beside_the_first(server, tmp_path):
    first = fetch(server, tmp_path)
    assert fetch(server, tmp_path) == first
    server.content = zip_of({"asfrRR.txt": "revised"})
    second = fetch(server, tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == {first: CONTENT, second: server.content}


def test_a_wrong_password_is_sent_once(server, tmp_path):
    assert "wrong password" in failure(server, tmp_path, password="not it")
    assert [request.method for request in server.requests] == ["GET", "POST"]


def test_an_agreement_that_is_not_accepted(server, tmp_path):
    server.agreement_accepted = False
    assert "page in place of the zip" in failure(server, tmp_path)


@pytest.mark.parametrize(
    ("step", "fault", "message"),
    [
        (GET_FORM, answer(404), "has moved"),
        (GET_FORM, answer(200, b"<html>Welcome</html>"), "no sign-in form"),
        (SIGN_IN, answer(404), "has moved"),
        (SIGN_IN, redirect("/Identity/Login", 307), "has moved to"),
        (SIGN_IN, answer(200, b"<html>Maintenance</html>"), "neither accepts nor refuses"),
        (SIGN_IN, answer(403), "HTTP 403"),
        (GET_ZIP, answer(410), "has moved"),
        (GET_ZIP, answer(200, LOGIN_PAGE, {"Content-Type": "application/zip"}), "page in place of the zip"),
        (GET_ZIP, redirect(ZIP), "redirects without end"),
        (GET_ZIP, answer(200, b"PK", {"Content-Length": 10**10}), "too large"),
    ],
)
def test_a_lasting_fault_has_its_own_message_and_is_not_retried(server, tmp_path, step, fault, message):
    server.faults[step] = [fault] * 10
    text = failure(server, tmp_path)
    assert message in text
    assert "password" not in text
    assert visits(server) == 1


@pytest.mark.parametrize(
    ("step", "fault", "message"),
    [
        (GET_FORM, answer(503), "HTTP 503"),
        (SIGN_IN, answer(429), "HTTP 429"),
        (GET_ZIP, cut_off, "cut off"),
        (GET_ZIP, answer(200, CONTENT[:-30], {"Content-Length": None}), "not a whole zip"),
        (GET_ZIP, answer(200, CONTENT.replace(b"simulated", b"simulatex", 1)), "not a whole zip"),
        (GET_ZIP, answer(200), "not a whole zip"),
    ],
)
def test_a_passing_fault_is_retried(server, tmp_path, step, fault, message):
    server.faults[step] = [fault] * 3
    text = failure(server, tmp_path)
    assert message in text
    assert "after 2 attempts" in text
    assert fetch(server, tmp_path).read_bytes() == CONTENT
    assert visits(server) == 4


def test_waits_double_and_honour_the_server(server, tmp_path, monkeypatch):
    waits, told = [], []
    monkeypatch.setattr("warehouse.providers.hfd._download.time.sleep", waits.append)
    server.faults[GET_ZIP] = [answer(500)] * 3 + [answer(429, headers={"Retry-After": 60})]
    fetch(server, tmp_path, retries=4, backoff=2, on_retry=told.append)
    assert waits == [2, 4, 8, 60]
    assert told[0].endswith("(HTTP 500). Trying again in 2 s.")


@pytest.mark.parametrize("step", [GET_FORM, SIGN_IN, GET_ZIP])
def test_a_server_that_hangs(server, tmp_path, step):
    server.faults[step] = [hang] * 2
    assert "hangs" in failure(server, tmp_path, timeout=0.2)
    assert visits(server) == 2


@pytest.mark.parametrize("start", [b"HTTP/1.1 200 OK\r\nSlow: ", b"HTTP/1.1 200 OK\r\n\r\nPK"])
def test_a_server_that_trickles(server, tmp_path, start):
    server.faults[GET_ZIP] = [trickle(start)]
    assert "too slow" in failure(server, tmp_path, deadline=0.5, retries=0)


def test_a_server_that_is_down(tmp_path):
    with HfdServer(CONTENT) as stopped:
        pass
    assert "Cannot connect" in failure(stopped, tmp_path)


def test_a_full_disk(server, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert "disk is full" in failure(server, tmp_path)
    assert visits(server) == 1


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_UNPACKED_BYTES"])
def test_limits_hold_without_a_stated_length(server, tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1000)
    server.faults[GET_ZIP] = [answer(200, CONTENT, {"Content-Length": None})]
    assert "too large" in failure(server, tmp_path)


def test_a_redirect_within_the_site_is_followed(server, tmp_path):
    server.faults = {GET_ZIP: [redirect("/new.zip", 301)], ("GET", "/new.zip"): [answer(200, CONTENT)]}
    assert fetch(server, tmp_path).read_bytes() == CONTENT


@pytest.mark.parametrize("status", [301, 302, 307, 308])
@pytest.mark.parametrize("step", [GET_FORM, SIGN_IN, GET_ZIP])
def test_nothing_follows_a_redirect_to_another_origin(server, tmp_path, step, status):
    with HfdServer(CONTENT) as other:
        server.faults[step] = [redirect(other.url + step[1], status)]
        assert f"has moved to {other.url}" in failure(server, tmp_path)
        assert other.requests == []


def test_a_proxy_does_not_see_plain_http(server, tmp_path, monkeypatch):
    with HfdServer(CONTENT) as proxy:
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setenv("http_proxy", proxy.url)
        fetch(server, tmp_path)
        assert proxy.requests == []


def test_secrets_reach_no_log_or_traceback(server, tmp_path, caplog):
    caplog.set_level(logging.DEBUG)
    server.faults[GET_ZIP] = [cut_off] * 2
    with pytest.raises(FertempoError) as raised:
        fetch(server, tmp_path)
    shown = traceback.TracebackException.from_exception(raised.value, capture_locals=True)
    text = caplog.text + "".join(shown.format())
    assert "POST" in text
    for secret in (server.password, quote_plus(server.password), "signed-in-secret", "paired-with-token"):
        assert secret not in text


def test_what_a_killed_download_left_is_removed_later(server, tmp_path):
    old, running = tmp_path / ".HFD-1.part", tmp_path / ".HFD-2.part"
    old.touch()
    running.touch()
    os.utime(old, (0, 0))
    path = fetch(server, tmp_path)
    assert set(tmp_path.iterdir()) == {running, path}


def test_the_account_comes_from_the_environment(server, monkeypatch):
    for name, value in server.environment.items():
        monkeypatch.setenv(name, value)
    assert account_from_environment() == Account(server.email, server.password, server.url)
    monkeypatch.setenv("HFD_PASSWORD", "")
    with pytest.raises(FertempoError, match="HFD_EMAIL is set but HFD_PASSWORD is not"):
        account_from_environment()
    monkeypatch.delenv("HFD_EMAIL")
    assert account_from_environment() is None


@pytest.mark.parametrize(
    "url", ["http://hfd.invalid", "http://127.0.0.1.invalid", "https://me:pw@127.0.0.1", "127.0.0.1", "http://[::1"]
)
def test_an_unsafe_address_makes_no_account(url):
    with pytest.raises(FertempoError, match="HFD_BASE_URL") as raised:
        Account("me@example.org", "pw", url)
    assert "pw" not in str(raised.value)


def test_the_light_modules_import_no_pandas():
    modules = "warehouse.providers.hfd._download, warehouse.hfd.names, warehouse.reading.limits"
    code = f"import sys, {modules}; print(sorted({{'pandas', 'numpy'}} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "[]\n"


def test_a_password_that_is_not_utf_8():
    with pytest.raises(FertempoError, match="HFD_PASSWORD is not valid UTF-8"):
        Account("me@example.org", b"w\xf6rd".decode(errors="surrogateescape"), "http://127.0.0.1")
