import gzip
import shutil
import sys
from datetime import date, timedelta

import pytest

from tests.eurostat_server import COLLECT, DATA, STATUS, EurostatServer, fault, soap
from tests.hfd_server import answer, hang, redirect
from tests.provider_files import birth_cells, rate_cells, tsv
from warehouse.errors import FertempoError
from warehouse.providers._read_source import read_source
from warehouse.providers._registry import DOWNLOADS
from warehouse.providers.eurostat._download import download_table
from warehouse.providers.eurostat._site import RetryPolicy
from warehouse.reading.files import _limits as limits

RATES, REVISED = tsv(rate_cells()), tsv(rate_cells(("EL", "SE")))
TABLES = {"demo_frate": RATES, "demo_fordagec": tsv(birth_cells()), "demo_r_frate2": tsv(rate_cells(["SE11"]))}
ASK = "GET", f"{DATA}demo_frate"


@pytest.fixture(autouse=True)
def server(monkeypatch):
    with EurostatServer(dict(TABLES)) as running:
        monkeypatch.setenv("EUROSTAT_BASE_URL", running.url)
        yield running


def fetch(folder, archive=None, say=print, **waits):
    return download_table(
        "demo_frate", folder, say, archive, RetryPolicy(**{"retries": 1, "backoff": 0, "poll": 0} | waits)
    )


def failure(folder, **waits):
    with pytest.raises(FertempoError) as raised:
        fetch(folder, **waits)
    assert list(folder.iterdir()) == []
    return str(raised.value)


def dated(path):
    return read_source(path, label="download").tables[0].last_modified


def test_the_regional_table_comes_only_on_request(server, tmp_path):
    for name, tables in (("eurostat", ["demo_frate", "demo_fordagec"]), ("eurostat-regions", ["demo_r_frate2"])):
        paths = DOWNLOADS[name](tmp_path / name, print)
        assert [gzip.decompress(path.read_bytes()) for path in paths] == [TABLES[table] for table in tables]
        assert set(paths) == set((tmp_path / name).iterdir())
    assert {request.query for request in server.requests} == {"format=TSV&compressed=true"}


def test_each_change_is_a_later_release_and_no_change_is_none(server, tmp_path):
    first = fetch(tmp_path)
    assert dated(first) == date.today()
    assert fetch(tmp_path) == first
    server.content["demo_frate"] = REVISED
    assert dated(fetch(tmp_path)) == date.today() + timedelta(days=1)
    server.content["demo_frate"] = RATES
    assert dated(fetch(tmp_path)) == date.today() + timedelta(days=2)


@pytest.mark.parametrize("damaged", [False, True])
def test_an_unchanged_table_keeps_its_bytes_after_the_inbox_was_emptied(tmp_path, monkeypatch, damaged):
    class LastYear(date):
        today = staticmethod(lambda: date.today() - timedelta(days=365))

    with monkeypatch.context() as patch:
        patch.setattr("warehouse.providers.eurostat._download.date", LastYear)
        first = fetch(tmp_path / "archive")
    content = first.read_bytes()
    shutil.move(first, tmp_path / "archive" / "checksum").write_bytes(content[:-20] if damaged else content)
    again = fetch(tmp_path / "inbox", tmp_path / "archive")
    assert (again.name, again.read_bytes()) == (first.name, content)


def test_a_queued_request_is_polled_and_collected(server, tmp_path):
    server.statuses, said = ["SUBMITTED", "PROCESSING", "AVAILABLE"], []
    assert gzip.decompress(fetch(tmp_path, say=said.append).read_bytes()) == RATES
    assert [each.path.removesuffix("demo_frate") for each in server.requests] == [DATA, *[STATUS] * 3, COLLECT]
    assert "queued" in said[1]


@pytest.mark.parametrize("status", ["EXPIRED", "UNKNOWN_REQUEST"])
def test_a_lost_request_is_made_again(server, tmp_path, status):
    server.statuses = [status, "AVAILABLE"]
    assert gzip.decompress(fetch(tmp_path).read_bytes()) == RATES
    assert sum(each.path == ASK[1] for each in server.requests) == 2


def test_a_queue_that_fails_or_never_ends(server, tmp_path):
    server.statuses = ["ERROR", *["PROCESSING"] * 100]
    assert failure(tmp_path).endswith("with the status 'ERROR'.")
    assert "too slow" in failure(tmp_path, poll=0.05, deadline=0.3, retries=0)


@pytest.mark.parametrize(
    ("reply", "message", "attempts"),
    [
        *((answer(status, fault("No\x9b results")), "150 No\\x9b results", 1) for status in (200, 400, 404, 413)),
        *((answer(status, fault("Busy")), "Busy", 2) for status in (500, 503)),
        (answer(404), "EUROSTAT_BASE_URL", 1),
        (answer(429), "HTTP 429", 2),
        (answer(200, b"<!DOCTYPE html><html>Sorry</html>"), "seems to be down", 2),
        (answer(200, soap("<news>Closed</news>")), "Closed", 1),
        (answer(200, gzip.compress(b"a,b\n1,2\n")), "no table in its TSV form", 1),
        (answer(200, gzip.compress(RATES)[:-9]), "not a whole gzip", 2),
        (answer(200, RATES[:-15]), "whole row", 2),
        (answer(200), "cut off", 2),
        (answer(200, b"\x1f\x8b", {"Content-Length": 100}), "cut off", 2),
        (hang, "hangs", 2),
    ],
)
def test_each_fault_has_its_message_and_only_a_passing_one_is_retried(server, tmp_path, reply, message, attempts):
    server.faults[ASK] = [reply] * 2
    assert message in failure(tmp_path, timeout=0.2 if reply is hang else 30)
    assert len(server.requests) == attempts


def test_an_outage_is_not_followed_to_its_page(server, tmp_path):
    with EurostatServer(TABLES) as other:
        server.faults[ASK] = [redirect(f"{other.url}/sorry")] * 2
        assert "outage" in failure(tmp_path)
        assert other.requests == []


def test_a_table_that_the_transport_unpacks(server, tmp_path):
    server.faults[ASK] = [answer(200, gzip.compress(RATES), {"Content-Encoding": "gzip"})]
    assert gzip.decompress(fetch(tmp_path).read_bytes()) == RATES


def test_the_size_limit_holds_for_the_unpacked_table(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", len(RATES) - 1)
    assert "too large" in failure(tmp_path)


@pytest.mark.parametrize(
    ("until", "wait"), [("Sun, 06 Nov 1994 08:50:17 GMT", 40), ("Sun Nov  6 08:00:00 1994", 0), ("soon", 0)]
)
def test_retry_after_may_be_a_date_on_the_servers_clock(server, tmp_path, monkeypatch, until, wait):
    def busy(handler):
        handler.date_time_string = lambda: "Sun, 06 Nov 1994 08:49:37 GMT"
        handler.reply(503, headers={"Retry-After": until})

    waits, server.faults[ASK] = [], [busy]
    monkeypatch.setattr("time.sleep", waits.append)
    fetch(tmp_path)
    assert waits == [wait]


@pytest.mark.parametrize(
    ("variable", "value", "message"),
    [
        ("all_proxy", "socks5://me:secret@{}", "SOCKS proxy"),
        ("all_proxy", "socks4://me:secret@{}", "must be an http://"),
        ("SSL_CERT_FILE", "absent.pem", "SSL_CERT_FILE"),
        ("EUROSTAT_BASE_URL", "http://me:secret@{}", "plain web address"),
    ],
)
def test_an_environment_that_cannot_work(server, tmp_path, monkeypatch, variable, value, message):
    monkeypatch.setattr("warehouse.providers._http.is_local", lambda _: False)
    monkeypatch.setitem(sys.modules, "socksio", None)
    monkeypatch.setenv("no_proxy", "")
    monkeypatch.setenv(variable, value.format(server.url.removeprefix("http://")))
    text = failure(tmp_path)
    assert message in text
    assert "secret" not in text
    assert server.requests == []
