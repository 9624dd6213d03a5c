"""What MetaEd lets pass is a warning here, and every fix that is suggested works."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from domain.errors import InvalidInputError
from domain.models.documents import bind
from domain.models.plurals import plural, singular
from tests.unit.models.shorthand import DIAMOND, analysed, entity, faults

SECOND_DIAMOND = """
Entity K; integer KId KEY
Entity L; ref C KEY; ref K KEY
Entity M; integer MId KEY; ref C KEY; ref K KEY
"""
LET_PASS = {
    "optional target": "Entity A; integer AId KEY; ref C MAYBE; ref B MAYBE merge B.C with C",
    "unrelated child tables": (
        "Common E; ref C KEY\nCommon F; date Day KEY; common E MANY\n"
        "Entity A; integer AId KEY; common E MANY; common F MANY"
    ),
    "identity and optional collection": "Entity A; ref B KEY; ref D MANY",
    "the same with a shared type": (
        "Shared Integer N\nEntity F; shared integer N KEY; date Day KEY\n"
        "Entity A; shared integer N KEY; ref F MANY"
    ),
    "role name that changes no column": "Entity A; ref B KEY; ref C KEY role name C",
    "merged in part": SECOND_DIAMOND + "Entity A; ref L KEY; ref M KEY merge M.C with L.C",
    "stale target": "Entity A; ref B KEY; ref D KEY merge D.C with B.Gone",
    "stale target of a common": (
        "Common E; ref D KEY\nEntity A; ref B KEY; common E MANY merge E.D.C with Gone"
    ),
    "plain namesakes": "Entity A; integer BId KEY; ref B ONE",
    "two plain references": "Entity A; integer AId KEY; ref B ONE; ref D MAYBE",
}


@pytest.mark.parametrize("model", LET_PASS.values(), ids=LET_PASS)
def test_what_metaed_lets_pass_is_a_warning_unless_strict(model):
    analysis = analysed(DIAMOND + model)

    assert (bool(analysis.findings), analysis.errors) == (True, [])
    assert analysis.sql
    strict = analysis.strictly()
    assert (len(strict.errors), strict.sql) == (len(analysis.findings), None)


@pytest.mark.parametrize(
    "model",
    [
        "Entity A; ref B KEY; ref D KEY",
        "Entity A; ref B KEY; ref D MAYBE",
        'Entity A; ref B KEY; ref D documentation "" is required collection',
        "Entity A; integer AId KEY; ref B MANY; ref D MANY",
        "Common E; ref D ONE\nEntity A; ref B KEY; common E MAYBE",
        "Entity A; ref B KEY; ref D KEY merge D.Gone with B.C",
        "Entity A; ref B KEY; ref D KEY merge D.C with Gone.C",
        "Entity F; date CId KEY\nEntity A; ref B KEY; ref F KEY",
    ],
)
def test_what_its_documentation_forbids_or_postgresql_would_refuse_is_an_error(model):
    assert analysed(DIAMOND + model).errors


def test_a_choice_is_judged_where_it_is_used():
    model = "Choice E; ref B MANY; ref D MANY\nEntity A; ref C KEY; choice E ONE "
    assert faults(analysed(DIAMOND + model + "merge E.B.C with C merge E.D.C with C")) == []
    assert faults(analysed(DIAMOND + model + "merge E.B.C with C")) != []


def test_additions_need_not_name_the_namespace():
    core = "Common E; date Day ONE\nEntity A; integer AId KEY; common E MAYBE"
    extension = (
        "Common E additions; bool Seen ONE\nEntity Core.A additions; common extension Core.E MAYBE"
    )

    analysis = analysed(core, extension)

    [warning] = analysis.findings
    assert (warning.is_error, warning.fix) == (False, "write `Core.E additions`")
    assert analysis.sql == analysed(core, extension.replace("Common E", "Common Core.E")).sql


def test_columns_that_are_merged_by_name_must_agree_in_a_document():
    binding = bind(analysed(DIAMOND + LET_PASS["identity and optional collection"]), "A")
    document = {"bReference": {"bId": 1, "cId": 2}, "ds": [{"dReference": {"dId": 3, "cId": 2}}]}
    assert binding.id_of(document) == "1,2"

    document["ds"][0]["dReference"]["cId"] = 4
    with pytest.raises(InvalidInputError, match=r"ds\[0\].dReference.cId is 4"):
        binding.id_of(document)


def fixed(model, fix):
    """The model in shorthand, with one of a finding's fixes made."""
    clause, owner, name = re.fullmatch(r"(?:add|use) `(.*)` (?:to|on) (\w+)\.(\w+)", fix).groups()
    lines = model.splitlines()
    [number] = [n for n, line in enumerate(lines) if line.split(";")[0].split()[-1:] == [owner]]
    heading, *properties = lines[number].split(";")
    [place] = [
        n for n, each in enumerate(entity(analysed(model), owner).properties) if each.name == name
    ]
    if clause.startswith("role name"):
        properties[place] = re.sub(r"role name \w+", "", properties[place])
    properties[place] += f" {clause}"
    lines[number] = ";".join([heading, *properties])
    return "\n".join(lines)


def assert_that_each_fix_works(model):
    analysis = analysed(model)
    for finding in analysis.findings:
        if finding.code in ("AMBIGUOUS_PATHS", "COLUMN_COLLISION") and finding.fix:
            for fix in finding.fix.split(", or "):
                after = analysed(fixed(model, fix))
                assert (finding.line, finding.paths) not in [
                    (f.line, f.paths) for f in after.findings
                ], fix
                was_known = {each.code for each in analysis.findings}
                assert {each.code for each in after.errors} <= was_known | {"AMBIGUOUS_PATHS"}, fix


@pytest.mark.parametrize("model", LET_PASS.values(), ids=LET_PASS)
def test_the_fixes_for_what_published_models_do_work(model):
    assert all(finding.fix for finding in analysed(DIAMOND + model).findings)
    assert_that_each_fix_works(DIAMOND + model)


def properties_among(names):
    cardinalities = st.sampled_from(["KEY", "ONE", "MAYBE", "MANY"])
    roles = st.sampled_from(["", "", "", " role name C", " role name Other"])

    def spelled(name, cardinality, role):
        if not name.startswith(("ref", "integer")):
            is_inline = not name.startswith("common")
            cardinality = "ONE" if cardinality == "KEY" or is_inline else cardinality
        return f"; {name} {cardinality}{role}"

    each = st.tuples(st.sampled_from(names), cardinalities, roles)
    chosen = st.lists(each, min_size=1, max_size=3, unique_by=lambda each: each[0])
    return chosen.map(lambda found: "".join(spelled(*each) for each in found))


PLAIN = ["ref B", "ref C", "ref D", "ref L", "ref M", "integer CId"]


@settings(max_examples=150)
@given(
    properties_among(PLAIN),
    properties_among(PLAIN),
    properties_among([*PLAIN, "common E", "inline common F"]),
    properties_among([*PLAIN, "common E", "inline common F", "common G"]),
)
def test_any_fix_that_is_suggested_clears_its_finding(e, f, g, a):
    groups = f"Common E{e}\nInline Common F{f}\nCommon G{g}\n"
    assert_that_each_fix_works(f"{DIAMOND}{SECOND_DIAMOND}{groups}Entity A; integer AId KEY{a}")


def test_a_target_that_is_made_an_identity_clears_its_warning():
    model = DIAMOND + LET_PASS["optional target"]
    [warning] = analysed(model).findings
    assert warning.fix == "mark A.C `is part of identity`"
    assert faults(analysed(model.replace("ref C MAYBE", "ref C KEY"))) == []


@pytest.mark.parametrize(
    "words",
    [
        "Medium Media",
        "TelephoneNumber TelephoneNumbers",
        "Category Categories",
        "Survey Surveys",
        "Address Addresses",
        "CitizenshipStatus CitizenshipStatuses",
        "Diagnosis Diagnoses",
        "ContactPerson ContactPeople",
        "Staff Staffs",
        "Index Indices",
        "Criterion Criteria",
        "ReviewCriterion ReviewCriterions",
        "Course Courses",
        "Objective Objectives",
        "Equipment Equipment",
    ],
)
def test_plurals_are_those_of_the_api(words):
    one, many = words.split()
    assert [plural(one), plural(many), singular(many), singular(one)] == [many, many, one, one]


@pytest.mark.parametrize(
    ("name", "collection"),
    [("Unit", "categories"), ("Shop", "unitCategories"), ("Shop", "shopCategories")],
)
def test_two_collections_that_would_shorten_to_one_name_keep_their_own(name, collection):
    model = """
        Common UnitCategory; ref C KEY
        Common ShopCategory; ref C KEY
        Entity Unit; ref C KEY; common UnitCategory MANY
        Entity Shop based on Unit; common ShopCategory MANY
    """
    document = {"cReference": {"cId": 1}, collection: [{"cReference": {"cId": 2}}]}
    with pytest.raises(InvalidInputError, match=f"{collection}.* is 2"):
        bind(analysed(DIAMOND + model), name).id_of(document)


def test_the_item_of_a_collection_with_a_plural_name_is_singular():
    model = "Entity F; year PortfolioYears KEY\nEntity A; ref F KEY; year PortfolioYears MANY"
    document = {"fReference": {"portfolioYears": 1}, "portfolioYears": [{"portfolioYear": 2}]}
    with pytest.raises(InvalidInputError, match=r"portfolioYears\[0\].portfolioYear is 2"):
        bind(analysed(model), "A").id_of(document)
