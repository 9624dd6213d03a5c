"""Parquet, code pages, typed JSON, and tables that lack their ids."""

from datetime import UTC, date, datetime
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from openpyxl import Workbook

from app.readers.entities import read_entities
from app.readers.items import Item, ReadOptions


@pytest.fixture
def read(tmp_path):
    def read(content=None, **options):
        notes = []
        if content is not None:
            read.file.write_bytes(content)
        found = read_entities([str(read.file)], ReadOptions(on_note=notes.append, **options))
        return [each.value if isinstance(each, Item) else each.cause for each in found], notes

    read.file = tmp_path / "input"
    return read


def test_parquet_keeps_its_types(read):
    columns = {
        "_id": [1, 2],
        "price": pa.array([0.1, float("nan")], pa.float32()),
        "exact": [Decimal("1.10"), None],
        "day": [date(2024, 3, 25), None],
        "at": pa.array(
            [datetime(2024, 3, 25, 9, 30, tzinfo=UTC), None], pa.timestamp("ns", "Europe/Oslo")
        ),
        "tags": [[{"k": "a"}], []],
        "size": ["12", "n/a"],
    }
    pq.write_table(pa.table(columns), read.file)
    rows, _ = read(types={"size": "integer"})
    assert rows == [
        {
            "_id": 1,
            "price": Decimal("0.1"),
            "exact": Decimal("1.10"),
            "day": "2024-03-25",
            "at": "2024-03-25T09:30:00Z",
            "tags": [{"k": "a"}],
            "size": 12,
        },
        {"_id": 2, "tags": []},
    ]
    [cause], _ = read(read.file.read_bytes()[:-9])
    assert cause.startswith("the Parquet file is damaged")


@pytest.mark.parametrize(
    "text",
    [
        "Müller",
        "Françoise Lefèvre",
        "Søren Ærø",
        "João Peña",
        "Niccolò “Nico” – 5 €",
        "O’Neill, 20 °C",
        "Åsa Öberg",
        "Straße",
    ],
)
def test_a_western_table_loads_with_a_note(read, text):
    rows, [note] = read(f"_id;name\r\n1;plain\r\n2;{text}\r\n".encode("cp1252"))
    assert rows[1] == {"_id": "2", "name": text}
    assert "read as windows-1252" in note


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("windows-1250", ["Jiří Dvořák", "Věra Černá", "Łukasz Wąsowski", "Małgorzata Żak"]),
        ("windows-1251", ["Иван Петров", "Мария Соколова", "Сергей Кузнецов", "Ольга Новикова"]),
        ("windows-1253", ["Γιώργος Παπαδόπουλος", "Μαρία Οικονόμου", "Νίκος Αντωνίου"]),
        ("windows-1254", ["Ayşe Yılmaz", "Çağrı Doğan", "İbrahim Şahin", "Gülşen Aydın"]),
        ("cp932", ["山田太郎です", "佐藤さくら", "鈴木ひろし", "たかはし花子"]),
    ],
)
def test_another_code_page_is_refused_by_name(read, encoding, names):
    table = "_id,name\n" + "".join(f"{n},{name}\n" for n, name in enumerate(names))
    causes, notes = read(table.encode(encoding))
    assert not notes
    assert all(f"--encoding {encoding}, which reads" in cause for cause in causes)


@pytest.mark.parametrize(
    "content",
    [
        "_id,name\n1,Zoë\n".encode() + b"2,Zo\xeb\n",
        "_id,name\n1,a\n2,Müller Café\n".encode("mac_roman"),
        "_id,name\n1,a\n2,Jörg Müller\n".encode("cp850"),
    ],
)
def test_bytes_that_leave_a_doubt_are_not_guessed_at(read, content):
    (_, cause), notes = read(content)
    assert "another encoding" in cause
    assert not notes


def test_typed_columns_read_gaps_and_serial_dates(read):
    rows, _ = read(
        b"_id,n,d,t\n1,#N/A,45376,n/a\n2,N/A,45376.75,x\n", types={"n": "number", "d": "date"}
    )
    assert rows == [
        {"_id": "1", "d": "2024-03-25", "t": "n/a"},
        {"_id": "2", "d": "2024-03-25T18:00:00", "t": "x"},
    ]


def test_json_properties_take_types(read):
    lines = b'{"n": "1,5", "a": [{"d": 1711324800000}], "ok": 1}\n{"n": "n/a"}\n{"n": "x"}\n'
    rows, notes = read(lines, types={"N": "number", "a.d": "date", "ok": "boolean", "z": "date"})
    assert rows[:2] == [{"n": Decimal("1.5"), "a": [{"d": "2024-03-25"}], "ok": True}, {}]
    assert rows[2].startswith('property "N": "x" is not a number')
    assert notes == [f'{read.file}: --type names "z", which nothing in it has']


@pytest.mark.parametrize(
    ("table", "advice"),
    [
        (b"no,town,mail\n1,A,x\n2,A,y\n", 'name a unique column with --id: "no", "mail"'),
        (b"shop,till\n1,1\n1,2\n2,1\n", 'use --id "shop" --id "till"'),
        (b"a,b\n1,1\n1,1\n", "use --id-from-content"),
        (
            b"no,town\n" + b"".join(b"%d,A\n" % n for n in [*range(20), 7]) + b",A\n",
            '("no" is, but for 2 of 22 rows); name several with --id, or use --id-from-content',
        ),
    ],
)
def test_a_table_without_ids_is_refused_once(read, table, advice):
    [cause], _ = read(table, id_columns=["_id"])
    assert cause.startswith("it has no _id column")
    assert cause.endswith(advice)


def test_the_id_column_finds_the_header_and_the_sheet(read):
    book = Workbook()
    book.active.append(["About this file", "Numbers are per branch"])
    sheet = book.create_sheet("Branches")
    for row in (["Printed", "Monday"], ["Nr", "Town", "Staff"], [7, "Corvane", 3]):
        sheet.append(row)
    book.save(read.file)
    assert read(id_columns=["nr"])[0] == [{"Nr": "7", "Town": "Corvane", "Staff": "3"}]


def test_xml_is_refused_as_xml(read):
    [cause], _ = read(
        b'<?xml version="1.0"?>\n<books>\n<book><title>Tides</title></book>\n</books>\n'
    )
    assert cause.startswith("it is XML")
