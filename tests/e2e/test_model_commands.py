import shutil

from tests.command_line import CommandLine
from tests.postgres import sql
from tests.unit.models.shorthand import SCHOOL

mergelog = CommandLine()


def test_a_valid_model_passes_and_its_sql_runs(database_url):
    checked = mergelog("model", "check", *SCHOOL)
    assert (checked.lines, "3 merge directives" in checked.stderr) == ([], True)
    sql(database_url, mergelog("model", "sql", *SCHOOL).stdout.decode())
    assert sql(database_url, "SELECT count(*) FROM core.Offering") == [(0,)]


def test_a_missing_directive_fails_the_check_and_gives_no_sql(tmp_path):
    folder = shutil.copytree(SCHOOL[0], tmp_path / "model")
    file, directive = folder / "Offering.metaed", "merge Term.School with Course.School"
    file.write_text(file.read_text().replace(directive, ""))
    checked = mergelog("model", "check", folder, exits=1)
    [finding] = checked.lines
    assert finding["paths"] == ["Course.School", "Term.School"]
    assert directive in finding["fix"]
    assert "Core/Offering.metaed:8: " in checked.stderr
    assert mergelog("model", "sql", folder, exits=1).stdout == b""


def test_a_missing_folder_is_named(tmp_path):
    assert (
        "absent: it is not a folder"
        in mergelog("model", "check", tmp_path / "absent", exits=1).stderr
    )


def test_a_warning_passes_unless_strict(tmp_path):
    folder = shutil.copytree(SCHOOL[0], tmp_path / "model")
    file = folder / "Offering.metaed"
    file.write_text(
        file.read_text().replace("Term.School with Course.", "Term.School with Course.Old")
    )

    checked = mergelog("model", "check", folder)

    assert {finding["is_error"] for finding in checked.lines} == {False}
    assert "warning: Core/Offering.metaed" in checked.stderr
    assert mergelog("model", "sql", folder).stdout == mergelog("model", "sql", SCHOOL[0]).stdout
    assert mergelog("model", "sql", "--strict", folder, exits=1).stdout == b""
    assert "error: " in mergelog("define", "model", "m", folder, "--strict", exits=1).stderr
