"""What a refresh takes in, and what its options do. Most need only a run's first step."""

import json
import shutil
from dataclasses import replace
from datetime import date
from unittest import mock

import pytest

from assets.runtime._version import code_version
from tests.driver import LOGIN_PAGE, PLACES, edited, simulated_release
from tests.real import shared
from warehouse.errors import FertempoError
from warehouse.loading._notices import notices
from warehouse.loading._request import Request, files_to_read, files_under, list_input_files
from warehouse.providers.hfd._write import write_table
from warehouse.reading.model import Hints, Note, Reading, Skipped, SourceTable
from warehouse.releases import _catalog as catalog
from warehouse.releases._catalog import Catalog, Reader
from warehouse.releases._vintages import by_population, series_of
from warehouse.storage._archive import Options, Source, archived_copy, read_manifest
from warehouse.storage._state import read_state, update_state


@pytest.fixture
def first(tmp_path):
    """The files that `loaded` holds."""
    return simulated_release(tmp_path / "first", 2020)


def nameless(folder, last_year=2019, seed=2):
    """A simulated table with no title, date or population."""
    rows = replace(PLACES[1], last_year=last_year, seed=seed).rows()
    path = folder / f"mine-{last_year}-{seed}.csv"
    rows[["time", "age", "value"]].to_csv(path, index=False, header=["Year", "Age", "ASFR"])
    return path


def catalog_of(fertempo):
    return Catalog.of(read_manifest(fertempo.home).sources, Reader(fertempo.home))


def spans(fertempo):
    return {
        series.population: (series.years.min(), series.last_year) for series in catalog_of(fertempo).in_use("rates")
    }


def refusal(fertempo, request):
    with pytest.raises(FertempoError) as raised:
        fertempo.take_in(request)
    return str(raised.value)


def test_options_stay_with_a_file_until_it_is_given_with_others(loaded, first):
    loaded.take_in(Request((first,), ("South",), years=(1980, 2010)))
    loaded.take_in(Request())
    assert spans(loaded) == {"South": (1980, 2010)}
    loaded.take_in(Request((first,)))
    assert spans(loaded) == {"North": (1975, 2019), "South": (1975, 2019)}
    loaded.take_in(Request(exclude=("South",), years=(2000, 9999)))
    assert spans(loaded) == {"North": (2000, 2019)}
    for paths in ((first,), ()):
        assert "leave nothing" in refusal(loaded, Request(paths, years=(1800, 1810)))


def test_an_exclusion_without_a_path_says_that_it_reaches_the_loaded_files(loaded):
    simulated_release(loaded.home.inbox / "new", 2023, PLACES[:1])
    said = loaded.take_in(Request(exclude=("South",)))
    assert "Leaving South out of every file" in said
    assert "nothing" not in said
    assert spans(loaded) == {"North": (1975, 2022)}


@pytest.mark.parametrize("written", ["swe", "Sweden", "Swedn"])
def test_a_population_that_matches_nothing_gets_a_suggestion(fertempo, tmp_path, written):
    files = (simulated_release(tmp_path / "files", 2020, [replace(PLACES[1], name=name) for name in ("SWE", "FIN")]),)
    assert refusal(fertempo, Request(files, (written,))).endswith("hold only FIN, SWE. Did you mean SWE?")
    for paths in (files, ()):
        assert "leaves nothing out: the files hold only FIN, SWE. Did you mean SWE?" in fertempo.take_in(
            Request(paths, exclude=(written,))
        )
    assert [source.options for source in read_manifest(fertempo.home).sources] == [Options()]


def test_a_file_that_names_no_population_takes_the_name_given(fertempo, tmp_path):
    mine, name = nameless(tmp_path), ("Côte d'Or",)
    assert "--population" in refusal(fertempo, Request((mine,)))
    fertempo.take_in(Request((mine, simulated_release(tmp_path / "others", 2020, PLACES[:1])), name))
    fertempo.take_in(Request((mine,)))
    assert list(spans(fertempo)) == ["Côte d'Or", "North"]

    revised = (nameless(tmp_path, seed=3),)
    assert "--release" in refusal(fertempo, Request(revised, name))
    fertempo.take_in(Request(revised, name, release="2021-01-05"))
    fertempo.take_in(Request((nameless(tmp_path, 2022),), name))
    releases = [series.release for series in catalog_of(fertempo).releases[name[0]]]
    assert releases == ["undated-to-2019", "2021-01-05", "undated-to-2022"]


def test_choosing_a_population_never_renames_another(loaded, tmp_path):
    folder = simulated_release(tmp_path / "files", 2023)
    rows = replace(PLACES[1], name="Newland").rows()[["population", "time", "age", "value"]]
    write_table(SourceTable("rates", "", date(2024, 1, 1), rows, simulated=True), folder / "new.txt", per_country=True)
    assert "titled 'Newland'" in refusal(loaded, Request((folder,), ("South",)))


def test_options_outlast_forgetting_and_damage_until_they_are_reset(loaded, tmp_path):
    mine = nameless(tmp_path)
    options = Options("Mine", years=(2000, 2010), release="2021-01-05", hints=Hints(per=1, last_year=2015))

    def source():
        return next(each for each in read_manifest(loaded.home).sources if each.file == mine.name)

    loaded.take_in(Request((mine,), ("Mine",), (), (2000, 2010), "2021-01-05", hints=Hints(per=1)))
    loaded.take_in(Request((mine,), years=(2000, 2010), hints=Hints(last_year=2015)))
    assert source().options == options
    loaded.take_in(Request(forget=(source().checksum,)))
    assert "keeps its options" in loaded.take_in(Request((mine,)))
    assert source().options == options
    archived_copy(loaded.home, source().checksum).write_text("rot")
    loaded.take_in(Request((mine,)))
    assert source().options == options
    loaded.take_in(Request((mine,), ("Other",), reset_options=True))
    assert source().options == Options("Other")


def test_hints_go_from_the_command_line_to_the_reader_and_the_warehouse(fertempo, tmp_path):
    mine = nameless(tmp_path)
    arguments = ("--population", "Mine", "--column", "Rate=ASFR", "--per", 1, "--age", "completed", "--last-year", 2019)
    with mock.patch.object(catalog, "read_source", wraps=catalog.read_source) as read:
        fertempo.ok("refresh", mine, *arguments)
    assert {call.kwargs["hints"] for call in read.call_args_list} == {Hints((("rate", "ASFR"),), 1, "completed", 2019)}
    assert json.loads(fertempo.one("select options from sources"))["hints"]["columns"] == [["rate", "ASFR"]]
    for again in (arguments, ()):
        assert fertempo.ok("refresh", mine, *again).out.startswith("Nothing new")
    assert fertempo.would_run("refresh", mine, "--per", 1000)
    assert "Name the files" in fertempo.refused("refresh", "--per", 1000)
    fertempo.ok("status")


def test_inspect_needs_no_home(fertempo, tmp_path):
    assert "mine-2019-2.csv" in fertempo.ok("inspect", nameless(tmp_path), "--population", "Mine", "--per", 1).out
    assert "absent.csv" in fertempo.refused("inspect", tmp_path / "absent.csv")
    assert not fertempo.home.root.exists()


@pytest.mark.parametrize(
    "call",
    [
        "refresh --years 2008:1960",
        "refresh --column year",
        "refresh --column yr=Jahr",
        "refresh --per 0",
        "refresh --age next",
        "refresh --last-year 19",
        "refresh --reset-options",
        "export folder --format doc",
        "download nowhere",
    ],
)
def test_a_wrong_call_exits_2(fertempo, call):
    assert fertempo(*call.split()).status == 2


def test_missing_input_is_named(fertempo, tmp_path):
    assert "no such file" in refusal(fertempo, Request((tmp_path / "absent.txt",)))
    assert "holds no files" in refusal(fertempo, Request((tmp_path,)))
    assert "No fertility rates" in refusal(fertempo, Request())
    assert "Nothing is loaded" in fertempo.refused("backtest")
    for command in (("sql", "select 1"), ("report",), ("export", tmp_path)):
        assert "no warehouse" in fertempo.refused(*command)


@pytest.mark.parametrize(
    ("table", "cause"), [("asfrTR", "triangle"), ("cpfrRR", "cumulative"), ("birthsRR", "finds only births")]
)
def test_one_unusable_file_is_refused_for_its_true_cause(fertempo, table, cause):
    path = shared(f"hfd/germany-2019/DEUTE{table}.txt")
    assert cause in refusal(fertempo, Request((path,))).lower()
    shutil.copy(path, fertempo.home.inbox)
    assert cause in refusal(fertempo, Request()).lower()


def test_two_files_that_disagree_on_one_release_are_refused(loaded, first, tmp_path):
    other = edited(
        first / "asfrRR.txt",
        tmp_path / "other.txt",
        lambda row: [*row[:3], "0.2"] if row[:3] == ["South", "2000", "30"] else row,
    )
    message = refusal(loaded, Request((other,)))
    assert all(part in message for part in ("other.txt", "first/asfrRR.txt", "South", "year 2000, age 30", "0.2"))


def test_a_folder_is_taken_without_any_home_in_it(loaded, homes, tmp_path):
    shutil.copytree(loaded.home.root, tmp_path / "deep" / "other home")
    mine = [nameless(tmp_path), nameless(loaded.home.root)]
    (tmp_path / "Thumbs.db").write_bytes(b"\0")
    assert list(files_under(tmp_path, loaded.home)) == mine[:1]
    assert list(files_under(loaded.home.root, homes().home)) == mine[1:]


@pytest.mark.parametrize("memory", ["skipped", "refused"])
def test_what_an_older_version_passed_over_gets_another_try(loaded, memory):
    home = loaded.home
    (home.inbox / "table.csv").write_text(LOGIN_PAGE)
    (offer,) = list_input_files(home, Request())
    update_state(home, **{memory: [offer.checksum]})
    assert not loaded.would_run("refresh")
    assert files_to_read(home, Request(hints=Hints(per=1000)), [offer], read_manifest(home), read_state(home)) == [
        offer
    ]
    update_state(home, code="older")
    assert "table.csv" in loaded.refused("refresh")
    assert read_state(home).code == code_version()


@pytest.mark.parametrize(
    "reading", [FertempoError("These are men's rates."), Reading([], [Skipped("", "men's rates")])]
)
def test_an_archived_file_that_the_reader_no_longer_accepts_stays_as_it_was_read(loaded, reading):
    sources, before = read_manifest(loaded.home).sources, spans(loaded)
    with mock.patch.object(catalog, "read_source", side_effect=[reading] * len(sources)):
        loaded.take_in(Request())
        assert (read_manifest(loaded.home).sources, spans(loaded)) == (sources, before)
    with mock.patch.object(catalog, "read_source", side_effect=AssertionError):  # forgetting reads neither
        loaded.take_in(Request(forget=tuple(source.checksum for source in sources), inbox=False))


def test_the_notes_of_300_populations_are_gathered():
    rows = replace(PLACES[1], first_year=2018).rows()[["population", "time", "age", "value"]]
    source, names = Source("0", "regions.csv", ""), [f"R{number:03}" for number in range(300)]
    series = []
    for number, name in enumerate(names):
        notes = (
            Note("per_1000", "rates per 1,000 were divided"),
            Note("provisional", "marked provisional", name, (2018 + number % 2,)),
            Note("assumed", f"{number} cells were assumed", name),
        )
        series += series_of(source, SourceTable("rates", "", None, rows.assign(population=name), notes=notes))
    lines = notices(Catalog(by_population(series)), [source])
    listed = "R000, R001, R002, R003, R004, R005 and 294 more"
    assert lines[:2] == [
        f"Note: regions.csv: rates per 1,000 were divided ({listed}).",
        f"Note: regions.csv: marked provisional ({listed}; 2018-2019).",
    ]
    assert len(lines) == 8
    assert lines[-1].startswith("Note: 295 more of that kind")


def test_years_missing_inside_a_newer_release_are_named(loaded, update, tmp_path):
    holed = edited(update / "asfrRR.txt", tmp_path / "new.txt", lambda row: None if row[1] in ("1990", "1991") else row)
    assert "one before had: North (1990-1991), South (1990-1991)" in loaded.take_in(Request((holed,)))


def test_rates_by_order_that_run_ahead_of_the_rates_are_pointed_out(loaded, update):
    said = loaded.take_in(Request((update / "asfrRRbo.txt",)))
    assert "North has rates to 2019 only, but by order to 2022" in said
