"""What each release stored and offered, held against this one. Its files are never edited.

`python -m scripts.keep_release VERSION` adds a release's folder.
"""

import gzip
import signal
import subprocess
from pathlib import Path

import graphql
import psycopg
import pytest

from app.embedded import postgres_bin
from app.graphql.schema import schema
from domain import topics
from domain.values import decode
from tests.command_line import eventually
from tests.postgres import sql

RELEASES = sorted(Path(__file__).parent.glob("[0-9]*"))

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def read(file):
    return gzip.decompress(file.read_bytes())


def restore(dump, url):
    psql = [postgres_bin() / "psql", "--quiet", "--set", "ON_ERROR_STOP=1", url]
    subprocess.run(psql, input=read(dump), capture_output=True, check=True)


def check_output(mergelog, release):
    expected = decode(read(release / "expected.json.gz"))
    mergelog("verify", "--digest", expected["digest"])
    for command, output in expected["exports"].items():
        assert mergelog("export", *command.split()).stdout.decode() == output, command
    mergelog.load("entities", "crm", [{"_id": "new"}])


def test_the_releases_hold_every_kind_of_event():
    lines = [line for each in RELEASES for line in read(each / "log.jsonl.gz").splitlines()[1:]]

    assert {decode(line)["type"] for line in lines} == {event.topic for event in topics._EVENTS}


@each_release
def test_its_database_opens_and_gives_the_same(mergelog, database_url, release):
    restore(release / "database.sql.gz", database_url)

    check_output(mergelog, release)


@each_release
def test_its_exported_log_loads_and_gives_the_same(mergelog, release):
    mergelog("load", "log", release / "log.jsonl.gz")

    check_output(mergelog, release)


@each_release
def test_its_schema_is_not_broken(release):
    released = graphql.build_schema((release / "schema.graphql").read_text())

    changes = graphql.find_breaking_changes(released, graphql.build_schema(str(schema)))

    assert [change.description for change in changes] == []


def test_a_store_that_release_0_1_0_could_not_get_past_mends_when_it_is_opened(
    mergelog, database_url
):
    """Its merge and collection stopped at the last instant, and at a number of 4,400 digits."""
    restore(Path(__file__).with_name("stuck-0.1.0.sql.gz"), database_url)

    mergelog("status")
    entities = mergelog("export", "entities", "m").lines
    records = mergelog("export", "records", "c").lines

    assert [(each["_id"], str(each["n"])) for each in entities] == [("x", "2"), ("y", "7" * 4400)]
    assert [each["n"] for each in records] == [2]
    mergelog("verify")


def test_an_upgrade_that_is_killed_half_way_harms_nothing(mergelog, database_url):
    release = RELEASES[0]
    restore(release / "database.sql.gz", database_url)
    waiting = "SELECT pid FROM pg_locks WHERE NOT granted"

    with psycopg.connect(database_url) as old_process:
        # As a query of that release would, this keeps the old tables from being dropped.
        old_process.execute("SELECT FROM mergelog.merge_documents")
        upgrading = mergelog.start("migrate")
        eventually(lambda: sql(database_url, waiting))
        upgrading.wait_for(r"rebuilding the merges for this release: \d+% done")
        upgrading.stop(signal.SIGKILL)
        assert sql(database_url, "SELECT count(*) > 0 FROM merged_documents") == [(True,)]

    mergelog("replay")
    check_output(mergelog, release)
    assert sql(database_url, "SELECT to_regclass('merge_documents')") == [(None,)]
