"""Reading and downloading the monthly births, and reading a user's own totals."""

import pytest

from tests.hfd_server import REGISTRATION_PAGE
from tests.monthly_files import HEADER, MonthlyServer, monthly_rows, stff
from tests.real import shared
from warehouse.errors import FertempoError
from warehouse.loading._downloads import download_all
from warehouse.providers._read_source import read_source
from warehouse.providers._registry import DOWNLOADS
from warehouse.storage._home import Home

ROWS = monthly_rows("SWE", {2020: 1.7, 2021: 1.6}, months=8)


@pytest.fixture
def read(tmp_path):
    def read(content, population=None):
        (tmp_path / "file.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_source(tmp_path / "file.csv", label="file.csv", population=population)

    return read


def test_the_real_file_gives_its_own_figures(read):
    (table,) = read(shared("hfd/stff/stff-to-2024-09.csv").read_bytes()).tables
    sweden = table.rows.query("population == 'SWE'").set_index(["time", "month"])
    assert sweden.loc[2023, "value"].sum() == 100_051
    assert (sweden.index[-1], sweden["tfr"].iloc[-1]) == ((2024, 8), 1.44)
    assert [(note.population, note.years) for note in table.notes] == [("GRL", (2021,)), ("ISR", (2003,))]


def test_a_copy_saved_by_a_spreadsheet_gives_the_same_rows(read):
    saved = b"\xef\xbb\xbf" + stff(ROWS).replace(b",", b";").replace(b"1.", b"1,").replace(b"\n", b"\r\n")
    assert read(saved).tables[0].rows.equals(read(stff(ROWS)).tables[0].rows)


@pytest.mark.parametrize(
    ("content", "why", "faulty"),
    [
        (stff([]), "it has no figures", True),
        (stff(ROWS, [name.replace("May", "Mai") for name in HEADER]), "lacks the column May", True),
        (stff([row[:15] for row in ROWS], HEADER[:15]), "adjusted for season", False),
        ("year,births\n2020,1000\n", "--population", True),
    ],
)
def test_an_unusable_file_is_skipped_with_its_cause(read, content, why, faulty):
    reading = read(content)
    assert not reading.tables
    assert [(why in each.what, each.faulty) for each in reading.skipped] == [(True, faulty)]


def test_a_year_that_stands_twice_with_other_figures_is_left_out(read):
    (table,) = read(stff([*ROWS, ROWS[0], *monthly_rows("SWE", {2021: 1.2}, months=8)])).tables
    assert set(table.rows["time"]) == {2020}
    assert "stand twice" in table.notes[0].text


@pytest.mark.parametrize(
    "content",
    [
        "year,month,births\n2021,1,1200\n2021,2,1100\n",
        "Year;Month;Live births\n2021;January;1.200\n2021;Feb;1 100\n",
        'date,births,note\n2021-01-01,"1,200",\n2021-02-01,1100,provisional\n',
        "region\tperiod\tbirths\nTown\t2021M01\t1200\nTown\t2021M02\t1100\n",
        "month,births\n2021-01,1200\n2021-02,1100\n",
        "Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec\n2021,1200,1100,,,,,,,,,,\n",
    ],
)
def test_a_users_births_by_month_in_any_usual_layout(read, content):
    (table,) = read(content, "Town").tables
    found = table.rows[["population", "time", "month", "value"]].to_numpy().tolist()
    assert found == [["Town", 2021, 1, 1200], ["Town", 2021, 2, 1100]]


def test_a_users_yearly_tfr_is_still_a_figure_to_compare_with(read):
    assert [table.kind for table in read("year,tfr\n2020,1.5\n", "Town").tables] == ["totals", "tfr"]


@pytest.mark.parametrize("name", ["tfrRR.txt", "birthsRR.txt"])
def test_hfds_own_tables_are_no_totals(name):
    assert "totals" not in {table.kind for table in read_source(shared(f"hfd/2014-09/{name}"), label=name).tables}


@pytest.fixture
def server(monkeypatch):
    with MonthlyServer(stff(ROWS)) as server:
        monkeypatch.setenv("HFD_BASE_URL", server.url)
        monkeypatch.setattr("warehouse.providers.stff._download._BACKOFF", 0)
        yield server


def test_the_download_needs_no_account_and_keeps_each_copy_once(server, tmp_path):
    first, again = (DOWNLOADS["stff"](tmp_path, print) for _ in range(2))
    server.content = stff(ROWS[:1])
    (changed,) = DOWNLOADS["stff"](tmp_path, print)
    assert first == again != [changed]
    assert [first[0].read_bytes(), changed.read_bytes()] == [stff(ROWS), stff(ROWS[:1])]
    assert {(each.method, each.cookies) for each in server.requests} == {("GET", "")}


def test_the_schedule_fetches_it_without_an_account(server, tmp_path):
    home = Home(tmp_path)
    with home.writing():
        home.settings_file.write_text('providers = ["hfd", "stff"]')
        done = download_all(home, home.settings().providers, print, needs_account=False)
    assert ([path.read_bytes() for path in done.paths], done.failures) == ([stff(ROWS)], [])


@pytest.mark.parametrize(
    ("content", "why"),
    [(REGISTRATION_PAGE, "not its monthly births"), (stff(ROWS)[:-40], "cut off"), (b"", "cut off"), (None, "moved")],
)
def test_a_failed_download_says_why_and_leaves_nothing(server, tmp_path, content, why):
    server.content = content
    with pytest.raises(FertempoError, match=why):
        DOWNLOADS["stff"](tmp_path, print)
    assert not list(tmp_path.iterdir())
