"""A model's SQL, run on PostgreSQL and read back from the catalog."""

import json

import psycopg
import pytest

from app.readers.models import read_projects
from domain.models.analysis import analyse
from tests.outside_data import OUTSIDE_DATA, needs_outside_data
from tests.postgres import sql
from tests.unit.models.every_construct import EVERY_CONSTRUCT
from tests.unit.models.shorthand import DIAMOND, FINANCE, SCHOOL, analysed, project, without
from tests.unit.models.test_leniency import LET_PASS

COLUMNS = """
    SELECT nspname || '.' || relname, attname, format_type(atttypid, atttypmod), attnotnull
    FROM pg_attribute JOIN pg_class c ON c.oid = attrelid
    JOIN pg_namespace n ON n.oid = relnamespace
    WHERE attnum > 0 AND relkind = 'r' AND nspname NOT IN ('pg_catalog', 'information_schema')
"""
KEYS = """
    SELECT conrelid::regclass::text, contype, confrelid::regclass::text,
        ARRAY(SELECT attname::text FROM unnest(conkey) WITH ORDINALITY k(number, place)
            JOIN pg_attribute ON attrelid = conrelid AND attnum = number ORDER BY place),
        ARRAY(SELECT attname::text FROM unnest(confkey) WITH ORDINALITY k(number, place)
            JOIN pg_attribute ON attrelid = confrelid AND attnum = number ORDER BY place)
    FROM pg_constraint
    WHERE contype IN ('p', 'f') AND connamespace <> 'pg_catalog'::regnamespace
"""
SPELLINGS = {"character varying": "varchar", "integer": "int"}


def created(url, analysis):
    assert analysis.errors == []
    sql(url, analysis.sql)
    tables = {}
    for table, column, kind, is_required in sql(url, COLUMNS):
        for long, short in SPELLINGS.items():
            kind = kind.replace(long, short)
        found = tables.setdefault(table, {"columns": {}, "foreignKeys": []})
        found["columns"][column] = f"{kind} {'not null' if is_required else 'null'}"
    for table, kind, referenced, columns, referenced_columns in sql(url, KEYS):
        found = tables[table.replace('"', "")]
        if kind == "p":
            found["primaryKey"] = columns
        else:
            key = {"columns": columns, "references": referenced}
            found["foreignKeys"].append(key | {"referencedColumns": referenced_columns})
    return tables


def comparable(table):
    table = json.loads(json.dumps(table).lower())
    return table | {"foreignkeys": sorted(table["foreignkeys"], key=lambda key: key["references"])}


def foreign_keys(table):
    return {
        key["references"]: dict(zip(key["columns"], key["referencedColumns"], strict=True))
        for key in table["foreignKeys"]
    }


@needs_outside_data
def test_the_finance_tables_are_those_that_metaed_generates(database_url):
    tables = created(database_url, analyse(read_projects(FINANCE)))
    expected = json.loads((OUTSIDE_DATA / "metaed-finance" / "expected-tables.json").read_text())
    assert len(expected) == 25
    assert {n: comparable(t) for n, t in tables.items() if n.startswith("extension.")} == {
        f"extension.{name.lower()}": comparable(table) for name, table in expected.items()
    }
    sql(
        database_url,
        """INSERT INTO edfi.EducationOrganization VALUES (1);
        INSERT INTO edfi.Descriptor VALUES (1, 'n', 'c', 's');
        INSERT INTO extension.AccountTypeDescriptor VALUES (1);
        INSERT INTO extension.FundDimension (FiscalYear, FundCode) VALUES (2024, 'F')""",
    )
    insert = """INSERT INTO extension.ChartOfAccount (AccountIdentifier, EducationOrganizationId,
        AccountTypeDescriptorId, FundCode, FiscalYear) VALUES ('A', 1, 1, 'F', %s)"""
    sql(database_url, insert, 2024)
    with pytest.raises(psycopg.errors.ForeignKeyViolation, match="funddimension"):
        sql(database_url, insert, 2025)


@needs_outside_data
def test_without_its_directive_a_local_account_gains_a_column(database_url):
    analysis = analyse(without(FINANCE, "merge ChartOfAccount.FiscalYear with FiscalYear"))
    table = created(database_url, analysis)["extension.localaccount"]
    assert len(table["columns"]) == 7
    chart = foreign_keys(table)["extension.chartofaccount"]
    assert chart["chartofaccountfiscalyear"] == "fiscalyear"


def test_the_database_holds_the_example_to_its_merges(database_url):
    tables = created(database_url, analyse(read_projects(SCHOOL)))
    columns = {"coursecode", "schoolid", "termcode", "examiningschoolid", "seats"}
    assert set(tables["core.offering"]["columns"]) == columns
    assert tables["core.offeringroom"]["primaryKey"] == [
        "coursecode", "schoolid", "termcode", "roomcode"
    ]  # fmt: skip
    club = foreign_keys(tables["clubs.offeringextension"])["clubs.club"]
    assert club == {"clubcode": "clubcode", "schoolid": "schoolid"}
    sql(
        database_url,
        """INSERT INTO core.School VALUES (1, 'North'), (2, 'South');
        INSERT INTO core.Course VALUES ('BIO', 1);
        INSERT INTO core.Term VALUES (1, 'autumn'), (2, 'spring');
        INSERT INTO core.Offering VALUES ('BIO', 1, 'autumn', 2)""",
    )
    with pytest.raises(psycopg.errors.ForeignKeyViolation, match='"term"'):
        sql(database_url, "INSERT INTO core.Offering VALUES ('BIO', 1, 'spring')")


@pytest.mark.parametrize(("merge", "column"), [("", "ownercid"), ("merge OwnerD.C with C", "cid")])
def test_a_directive_merges_what_a_role_name_keeps_apart(database_url, merge, column):
    model = f"{DIAMOND}Entity A; ref C KEY; ref D MAYBE role name Owner {merge}"
    table = created(database_url, analysed(model))["core.a"]
    assert set(table["columns"]) == {"cid", "ownerdid", column}
    assert foreign_keys(table)["core.d"] == {column: "cid", "ownerdid": "did"}


def test_every_construct_has_its_tables(database_url):
    tables = created(database_url, analyse([project(EVERY_CONSTRUCT)]))
    assert tables["core.order"]["columns"] == {
        "schoolyear": "smallint not null",
        "user": "varchar(9) not null",
        "colourtypeid": "int null",
        "favgenredescriptorid": "int null",
        "loanbegin": "date not null",
        "loanend": "timestamp without time zone null",
        "fee": "money null",
        "share": "numeric(5,4) null",
        "tally": "bigint null",
        "rank": "smallint null",
        "weight": "numeric(6,2) null",
        "height": "numeric(4,1) null",
        "sparecopies": "smallint null",
    }
    assert foreign_keys(tables["core.library"]) == {"core.place": {"libraryid": "placeid"}}
    assert foreign_keys(tables["core.delivery"])["core.place"] == {"libraryid": "placeid"}
    assert set(tables["core.genredescriptor"]["columns"]) == {
        "genredescriptorid", "genretypeid", "fiction"
    }  # fmt: skip
    assert tables["core.placeaddressvisit"]["primaryKey"] == ["placeid", "street", "visit"]
    assert "core.libraryaddress" not in tables
    assert tables["ext.orderdepotextension"]["primaryKey"] == ["schoolyear", "user", "street"]
    assert "ext.orderrenewal" in tables


def test_long_names_stay_distinct(database_url):
    long = "Long" + "x" * 70
    model = f"Entity {long}; date {long}A KEY; date {long}B KEY; date One MANY; date Two MANY"
    tables = created(database_url, analysed(model))
    assert sorted(len(table["columns"]) for table in tables.values()) == [2, 3, 3]


def test_a_role_name_on_a_collection_of_descriptors_names_only_its_table(database_url):
    model = "Descriptor Hue\nEntity Kite; integer KiteId KEY; descriptor Hue MANY role name Tail"
    table = created(database_url, analysed(model))["core.kitetailhue"]
    assert table["primaryKey"] == ["kiteid", "huedescriptorid"]


@pytest.mark.parametrize("model", LET_PASS.values(), ids=LET_PASS)
def test_the_sql_of_a_model_with_warnings_runs(database_url, model):
    assert "core.a" in created(database_url, analysed(DIAMOND + model))


def test_a_usi_takes_the_place_of_a_unique_id_in_every_key(database_url):
    model = """
        Shared String UniqueId max length 32
        Entity Pupil; shared string UniqueId KEY role name Pupil; date Born MANY
        Entity Prefect based on Pupil; date Since ONE
        Entity Mark; ref Pupil KEY; ref Pupil MAYBE role name Helping
    """

    tables = created(database_url, analysed(model, usi=True))

    assert [tables[f"core.{name}"]["primaryKey"] for name in ("pupil", "prefect", "mark")] == [
        ["pupilusi"]
    ] * 3
    assert set(tables["core.mark"]["columns"]) == {"pupilusi", "helpingpupilusi"}
    insert = "INSERT INTO core.pupil (pupiluniqueid) VALUES ('p') RETURNING pupilusi"
    assert sql(database_url, insert) == [(1,)]
    with pytest.raises(psycopg.errors.UniqueViolation):
        sql(database_url, insert)
