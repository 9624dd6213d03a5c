"""Files that are sent over HTTP."""

import gzip

import pytest

TABLE = "Shops in 2025\n\nNo;Name;Town\n1;Mølle;Lowick\n2;Quill;Lowick\n".encode("cp1252")


async def send(api, path, content, status=200, **parameters):
    response = await api.http.post(path, content=content, params={"filename": "a.csv"} | parameters)
    assert response.status_code == status, response.text
    return response.json()


async def test_an_outline_names_the_columns_that_could_give_ids(api):
    outline = await send(api, "/outline", gzip.compress(TABLE), encoding="cp1252")

    assert outline == {
        "count": 2,
        "columns": ["No", "Name", "Town"],
        "distinct": {"No": 2, "Name": 2, "Town": 1},
        "rows": [
            {"No": "1", "Name": "Mølle", "Town": "Lowick"},
            {"No": "2", "Name": "Quill", "Town": "Lowick"},
        ],
        "errors": [],
        "warnings": [],
    }


async def test_columns_with_gaps_keep_their_order(api):
    outline = await send(api, "/outline", b"a,b,c\n,1,\n,2,z\nx,3,z\n")

    assert [*outline["distinct"].items()] == [("a", 1), ("b", 3), ("c", 1)]


async def test_a_file_is_tried_loaded_listed_and_replaced(api):
    path, options = "/datasets/shops/files", {"id": "No", "encoding": "cp1252"}
    assert (await send(api, path, TABLE, dry_run="true", **options))["stored"] == 2
    assert await api.position() == 0

    loaded = await send(api, path, TABLE, **options)
    assert await api.query("loads", "{ id files }") == [
        {"id": str(loaded["load"]), "files": ["a.csv"]}
    ]
    replaced = await send(api, path, b"No,Name,Town\n2,Quill,Lowick\n", full="true", id="No")
    assert [replaced[name] for name in ("stored", "unchanged", "deleted")] == [0, 1, 1]


async def test_bad_rows_are_counted_and_the_first_are_named(api):
    rows = b"id,name\n1,a\n1,b\n" + b"2,too,many\n" * 30
    receipt = await send(api, "/datasets/d/files", rows, id="id", header_line=1)

    assert [receipt[name] for name in ("stored", "repeated", "rejected")] == [1, 1, 30]
    assert len(receipt["errors"]) == 20
    assert receipt["errors"][0].startswith("a.csv, line 4: the row has 3 cells")
    assert "line 2 and line 3" in receipt["warnings"][0]


@pytest.mark.parametrize(
    "parameters",
    [
        {"encoding": "klingon"},
        {"id": "a", "id_from_content": "true"},
        {"full": "2"},
        {"id": "a", "dryrun": "true"},
        {"id": "a", "type": "number"},
    ],
)
async def test_a_wrong_call_stores_nothing(api, parameters):
    await send(api, "/datasets/d/files", b"a,b\n1,2\n", 400, **parameters)

    assert await api.position() == 0


async def test_a_loads_commits_and_events_are_found_by_its_id(api):
    await api.put("d", {"_id": "earlier"})
    rows = b"id\n" + b"".join(b"%d\n" % number for number in range(5001))
    load = str((await send(api, "/datasets/d/files", rows, id="id"))["load"])
    await api.define(datasets=["d"])

    commits = await api.query("commits", "{ eventCount load { id } firstEvent { position } }")
    assert [(c["eventCount"], c["load"], c["firstEvent"]["position"]) for c in commits] == [
        (1, None, 5003),
        (1, {"id": load}, 5002),
        (5000, {"id": load}, 2),
        (1, {"id": "1"}, 1),
    ]
    events = await api.query("events", "{ position }", {"load": "ID"}, load=load, first=10_000)
    assert [event["position"] for event in events] == list(range(2, 5003))


async def test_a_column_can_be_typed(api):
    options = {"id": "id", "type": "spend=number", "decimal": ","}
    await send(api, "/datasets/d/files", b"id;spend\n1;1.234\n", **options)

    found = await api.query("sourceEntities", "{ nodes { data } }", dataset="d")
    assert found["nodes"][0]["data"]["spend"] == 1234


async def test_a_guess_at_the_encoding_shows_a_word_to_judge_it_by(api):
    table = "id,name\n1,Jiří Dvořák\n2,Věra Černá\n3,Łukasz Wąsowski\n".encode("cp1250")

    [error, *_] = (await send(api, "/outline", table))["errors"]

    assert error.endswith('windows-1250, which reads "Jiří" where windows-1252 reads "Jiøí"')


async def test_a_picture_is_no_table(api):
    [error] = (await send(api, "/outline", b"\x89PNG\r\n\x1a\n\0\0,;"))["errors"]

    assert "it is not JSON, CSV" in error
