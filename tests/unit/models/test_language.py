import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from domain.models.analysis import analyse
from tests.outside_data import needs_outside_data
from tests.unit.models.every_construct import EVERY_CONSTRUCT
from tests.unit.models.shorthand import (
    FINANCE,
    SCHOOL,
    analysed,
    entity,
    faults,
    project,
    spelled_out,
    without,
)

WORDS = EVERY_CONSTRUCT.split(" ")


def test_the_whole_language_is_read():
    analysis = analyse([project(EVERY_CONSTRUCT)])
    assert analysis.findings == ()
    assert entity(analysis, "RushDelivery").kind == "association subclass"
    assert entity(analysis, "Library").natural_key == ("libraryId",)
    assert entity(analysis, "Order").natural_key == ("schoolYearTypeReference.schoolYear", "user")
    assert {
        report.name: report.table for report in analysis.entities if report.namespace == "Ext"
    } == {
        "Depot": None,
        "Order": None,
        "Delivery": "ext.DeliveryExtension",
    }


def test_each_broken_definition_is_reported_and_its_users_are_not():
    text = spelled_out("""
        Entity A; integer AId documentation "" is part of identiy
        Entity B; ref A KEY; string Name ONE
        Entity C; integer lower KEY
    """)
    findings = analyse([project(text)]).findings
    assert [(found.code, found.line) for found in findings] == [("SYNTAX", n) for n in (2, 5, 7)]
    assert 'did you mean "is part of identity"' in findings[0].message
    assert "max length" in findings[1].message


@pytest.mark.parametrize(
    ("model", "code"),
    [
        ("Entity A; integer N ONE", "INVALID_IDENTITY"),
        ("Entity A; integer N KEY; date N ONE", "DUPLICATE_NAME"),
        ("Entity A; integer N KEY\nEntity A; integer M KEY", "DUPLICATE_NAME"),
        ("Entity A; integer N KEY; ref A KEY", "CYCLE"),
        ("Entity A based on A; integer N KEY", "CYCLE"),
        ("Common A; common A MAYBE", "CYCLE"),
        ("Entity A; integer N KEY; integer XMin ONE", "COLUMN_COLLISION"),
        ("Entity A; integer N KEY; date Day MANY\nEntity ADay; integer N KEY", "TABLE_COLLISION"),
        ("Entity A; string N KEY max length 0", "SYNTAX"),
        ("Entity A; date N KEY max length 5", "SYNTAX"),
        ("Entity A; date N KEY is optional", "SYNTAX"),
        ("Entity A" + "".join(f"; date N{n} KEY" for n in range(33)), "TOO_LARGE"),
        ("Common K; date N ONE\nEntity A; date N KEY; common extension K ONE", "INVALID_EXTENSION"),
    ],
)
def test_a_model_that_could_have_no_tables_is_refused(model, code):
    analysis = analysed(model)
    assert [finding.code for finding in analysis.findings] == [code]
    assert analysis.sql is None


def test_a_name_from_another_namespace_must_say_so():
    [finding] = analysed("Entity A; integer N KEY", "Entity B; ref A KEY").findings
    assert (finding.code, finding.fix) == ("UNKNOWN_REFERENCE", "did you mean Core.A?")


@pytest.mark.parametrize("folders", [SCHOOL, pytest.param(FINANCE, marks=needs_outside_data)])
def test_without_its_core_a_project_has_only_unknown_references(folders):
    assert set(faults(analyse(without(folders[1:], "")))) == {("UNKNOWN_REFERENCE",)}


def test_a_directive_through_the_missing_core_is_not_held_against_its_paths():
    extension = """
        Entity B; integer N KEY
        Entity D; integer N KEY
        Entity A; ref Core.X KEY; ref B KEY merge B.N with X.N; ref D KEY merge D.N with X.N
        Entity S based on Core.X; integer M documentation "" renames identity property N
    """
    assert set(faults(analysed("", extension))) == {("UNKNOWN_REFERENCE",)}


def assert_located(text):
    analysis = analyse([project(text)])
    assert (analysis.sql is None) == bool(analysis.errors)
    for finding in analysis.findings:
        assert finding.file == "Core/model.metaed"
        assert 1 <= finding.line <= text.count("\n") + 1
        str(finding).encode()
    return analysis


@settings(max_examples=60)
@given(st.integers(0, len(EVERY_CONSTRUCT)))
def test_a_file_cut_off_anywhere_gives_located_findings(end):
    assert_located(EVERY_CONSTRUCT[:end])


def test_a_file_cut_off_inside_a_property_is_an_error_on_that_line():
    start = 'Domain Entity A documentation ""\ndate N documentation "" is part of identity\n'
    last = 'string Name documentation "text" is required max length 5'
    for end in range(1, len(last)):
        assert {found.line for found in assert_located(start + last[:end]).findings} == {3}


@settings(max_examples=150)
@given(
    st.dictionaries(
        st.sampled_from(range(len(WORDS))),
        st.sampled_from([*WORDS, "\ud800", "\0", "9" * 5000]) | st.text(max_size=3),
        min_size=1,
        max_size=4,
    )
)
def test_a_mutated_file_gives_located_findings(changes):
    assert_located(" ".join(changes.get(index, word) for index, word in enumerate(WORDS)))
