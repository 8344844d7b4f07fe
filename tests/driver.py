"""Driving the command line in tests, and simulated files to give it."""

import io
import os
import shutil
import subprocess
import sys
import time
from contextlib import nullcontext, redirect_stderr, redirect_stdout, suppress
from dataclasses import dataclass, replace
from datetime import date
from unittest import mock

import dagster as dg
import duckdb

from benchmarks.browser import FERTEMPO
from benchmarks.checksums import checksums
from estimators.simulate import logistic
from pipelines import cli
from pipelines.simulated import Simulated, waving, write_release
from warehouse.errors import FertempoError
from warehouse.loading._intake import take_in
from warehouse.releases._catalog import Reader
from warehouse.storage._archive import accept, read_manifest
from warehouse.storage._home import Home

PLACES = (
    Simulated("North", waving(1.9, 0.1, 40, 1970), cohort_shift=logistic(4, 1965, 7), first_year=1975, seed=1),
    Simulated("South", 1.6, period_shift=logistic(3, 1995, 6), first_year=1975, has_orders=False, seed=2),
)
LOGIN_PAGE = "<!DOCTYPE html><html><form action='/Account/Login'></form></html>"
AWKWARD_NAMES = ("=1+1", "{=1+1}", "<b>x</b>", "</script><i>%{x}", "O'Hara [bold]")


def simulated_release(folder, year, places=PLACES):
    """A folder of simulated HFD files, dated `year`, with data to the year before."""
    write_release(folder, [replace(place, last_year=year - 1) for place in places], date(year, 7, 1))
    return folder


def edited(path, target, change):
    """A copy of a written file, with `change` applied to the fields of each row; None drops the row."""
    lines = path.read_text().splitlines()
    rows = (change(line.split()) for line in lines[3:])
    target.write_text("\n".join([*lines[:3], *(" ".join(row) for row in rows if row)]) + "\n")
    return target


def wait_for(condition, seconds=240):
    """The first true value of `condition`. The limit only ends a test that would otherwise hang."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.25)
    return value


def _copy_if_there(source, target):
    """In a home that is being refreshed, a background thread may remove a log between its listing and its copy."""
    with suppress(FileNotFoundError):
        shutil.copy2(source, target)


@dataclass
class Result:
    status: int
    out: str
    err: str


class Fertempo:
    """The command line on one home. Calls run in this process and share one Great Expectations worker."""

    def __init__(self, root, validator, like=None):
        self.home, self._validator = Home(root), validator
        if like:
            shutil.copytree(like.home.root, root, copy_function=_copy_if_there)

    def __call__(self, *arguments):
        out, err = io.StringIO(), io.StringIO()
        with (
            mock.patch("pipelines.refresh.Validator", return_value=nullcontext(self._validator)),
            mock.patch.object(sys, "argv", self.command(*arguments)),
            mock.patch.dict(os.environ),
            redirect_stdout(out),
            redirect_stderr(err),
        ):
            try:
                cli.main()
            except SystemExit as end:
                return Result(end.code, out.getvalue(), err.getvalue())
        raise AssertionError("the command did not exit")

    def command(self, *arguments):
        return [FERTEMPO, *map(str, arguments), "--home", str(self.home.root)]

    def start(self, *arguments, **options):
        """The command as a process of its own."""
        return subprocess.Popen(
            self.command(*arguments), stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
        )

    def ok(self, *arguments):
        result = self(*arguments)
        assert result.status == 0, result.err
        return result

    def refused(self, *arguments):
        """The message of a command that must fail without touching the published file."""
        before = self.home.published.read_bytes() if self.home.published.exists() else None
        result = self(*arguments)
        assert result.status == 1, result
        assert (self.home.published.read_bytes() if self.home.published.exists() else None) == before
        return result.err[result.err.index("Error: ") :]

    def would_run(self, *arguments):
        """Whether the command starts a run. It is stopped there."""
        with mock.patch("pipelines.execute.execute", side_effect=FertempoError("stopped")) as execute:
            self(*arguments)
        return execute.called

    def take_in(self, request):
        """Only a run's first step, which is cheap: the archive takes the sources. Returns what it said."""
        messages = []
        with self.home.writing():
            sources = take_in(self.home, request, Reader(self.home), messages.append)
            accept(self.home, read_manifest(self.home).with_sources(sources))
        return "\n".join(messages)

    def rows(self, query):
        with duckdb.connect(self.home.published, read_only=True) as connection:
            return connection.execute(query).fetchall()

    def one(self, query):
        ((value,),) = self.rows(query)
        return value

    def contents(self, *without):
        return {table: found for table, found in checksums(self.home).items() if table not in without}

    def instance(self):
        return dg.DagsterInstance.local_temp(str(self.home.dagster), overrides={"telemetry": {"enabled": False}})

    def runs(self):
        """Dagster's runs, oldest first."""
        with self.instance() as instance:
            return instance.get_runs()[::-1]
