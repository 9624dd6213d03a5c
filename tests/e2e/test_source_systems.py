"""What the command line does for the files of Sesam, Kontur and OCDS publishers."""

import json

import httpx

from tests.command_line import CommandLine


def lines(*items):
    return "".join(json.dumps(item) + "\n" for item in items).encode()


async def test_a_pull_tells_of_a_restore_and_of_how_far_it_reached(tmp_path):
    async def headers(mergelog):
        server = mergelog.start("serve", "--port", "0")
        async with server.api() as api:
            found = httpx.Headers((await api.http.get("/merges/m/entities")).headers)
        server.stop()
        return found

    with CommandLine(MERGELOG_DATA_DIR=tmp_path / "first") as mergelog:
        mergelog.define("merge", "m", {"datasets": ["a"]})
        mergelog("load", "entities", "a", "-", stdin=lines({"_id": 1}, {"_id": 2}))
        backup, before = mergelog("export", "log").stdout, await headers(mergelog)
    with CommandLine(MERGELOG_DATA_DIR=tmp_path / "second") as mergelog:
        mergelog("load", "log", "-", stdin=backup)
        mergelog("load", "entities", "a", "-", stdin=lines({"_id": 3}))
        after = await headers(mergelog)

    assert after["x-dataset-generation"] == before["x-dataset-generation"]
    assert "x-dataset-restore-uuid" in after.keys() - before.keys()
    assert (after["x-dataset-restore-offset"], after["x-dataset-max-updated"]) == ("1", "2")


def test_a_decision_file_names_its_primary_and_an_export_keeps_it(tmp_path):
    pair = {"event_id1": "x", "event_id2": "y", "approved": True, "primary": "y"}
    with CommandLine(MERGELOG_DATA_DIR=tmp_path) as mergelog:
        source = {"datasets": ["a"], "identity": "$ENV(how)"}
        mergelog("define", "merge", "m", "-", "--env", "how=first", stdin=lines(source))
        mergelog("load", "entities", "a", "-", stdin=lines({"_id": "x"}, {"_id": "y"}))
        mergelog("load", "decisions", "-", stdin=lines(pair))
        exported = mergelog("export", "decisions")

        assert [each["_id"] for each in mergelog("export", "entities", "m").lines] == ["y"]
        assert exported.lines[0]["primary"] == "event_id2"
        assert mergelog("load", "decisions", "-", stdin=exported.stdout).lines[0]["stored"] == 0
        refused = mergelog("load", "decisions", "-", stdin=lines(pair | {"primary": "z"}), exits=1)
        assert "does not name one of the two" in refused.stderr


def test_a_compiled_release_stands_in_only_where_a_record_holds_no_releases():
    def release(ocid, title):
        return {
            "ocid": ocid,
            "id": title,
            "date": "2024-01-01",
            "tag": ["compiled"],
            "title": title,
        }

    link = {"url": "https://example.org/#1", "date": "2024-01-01"}
    records = [
        {"ocid": "bare", "compiledRelease": release("bare", "compiled")},
        {"ocid": "linked", "releases": [link], "compiledRelease": release("linked", "compiled")},
        {
            "ocid": "whole",
            "releases": [release("whole", "own")],
            "compiledRelease": release("whole", "x"),
        },
    ]
    package, mergelog = lines({"version": "1.1", "records": records}), CommandLine()

    assert mergelog("compile", stdin=package, exits=1).stderr.count("--use-compiled") == 2
    compiled = mergelog("compile", "--use-compiled", stdin=package).lines
    assert [each["title"] for each in compiled] == ["compiled", "compiled", "own"]
