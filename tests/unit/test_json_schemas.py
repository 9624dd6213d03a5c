"""The JSON Schemas agree with the parsers."""

import json
import re

import pytest
from jsonschema import Draft7Validator

from app.readers.definitions import parse_definition, read_definition
from domain.errors import InvalidDefinitionError
from domain.json_schemas import SCHEMAS
from domain.matching.definition import parse_matcher
from domain.merges.parsing import parse_merge
from domain.models.commands import define_dataset
from domain.records.definition import parse_collection
from domain.values import encode
from tests.command_line import EXAMPLES, REPOSITORY

PARSERS = {
    "merge": parse_merge,
    "matcher": parse_matcher,
    "collection": parse_collection,
    "dataset": lambda definition: define_dataset("d", definition),
}
DEMO = [step for step in json.loads((EXAMPLES / "demo.json").read_text()) if "define" in step]
UNKNOWN = "\N{SNOWMAN}"
MERGE, MATCHER = {"datasets": ["a"]}, {"datasets": ["a", "b"]}


def faults(kind, definition):
    plain = json.loads(encode(definition))
    return [error.message for error in Draft7Validator(SCHEMAS[kind]).iter_errors(plain)]


def words_in(schema):
    """Every property name and every choice."""
    if isinstance(schema, list):
        return {word for each in schema for word in words_in(each)}
    if not isinstance(schema, dict):
        return set()
    return {*schema.get("properties", ()), *schema.get("enum", ()), *words_in([*schema.values()])}


@pytest.mark.parametrize("kind", SCHEMAS)
def test_the_published_file_is_a_valid_schema_and_is_current(kind):
    Draft7Validator.check_schema(SCHEMAS[kind])
    published = json.loads((REPOSITORY / f"docs/schemas/{kind}.schema.json").read_text())

    assert published == SCHEMAS[kind], "run `make schema`"


@pytest.mark.parametrize("step", DEMO, ids=lambda step: step["file"])
def test_the_examples_are_valid_and_a_slip_in_them_is_not(step):
    definition = read_definition(str(EXAMPLES / step["file"]))

    assert faults(step["define"], definition) == []
    assert faults(step["define"], definition | {"datsets": []})


def test_a_sesam_pipe_is_checked_by_its_source():
    assert faults("merge", {"_id": "p", "source": MERGE}) == []
    assert faults("merge", {"_id": "p", "source": MERGE | {"identity": "last"}})


@pytest.mark.parametrize(
    ("kind", "definition"),
    [
        *((kind, {UNKNOWN: 1}) for kind in PARSERS),
        *(("merge", MERGE | {key: UNKNOWN}) for key in ("identity", "strategy", "if_source_empty")),
        ("merge", MERGE | {"fields": {"f": {UNKNOWN: 1}}}),
        ("merge", MERGE | {"priorities": {"p": {UNKNOWN: 1}}}),
        ("matcher", MATCHER | {"rule": [{"compare": "words", UNKNOWN: 1}]}),
        ("matcher", MATCHER | {"rule": [{"compare": "distance", UNKNOWN: 1}]}),
        ("matcher", MATCHER | {"rule": "disaster", "blocking_keys": [{UNKNOWN: 1}]}),
        ("collection", {"rules": "1.1", "overrides": {"a": UNKNOWN}}),
    ],
)
def test_every_word_that_a_parser_offers_is_in_the_schema(kind, definition):
    with pytest.raises(InvalidDefinitionError) as refusal:
        PARSERS[kind](definition)
    offered = re.search("use one of (.*)", str(refusal.value))[1].split(", ")

    assert set(offered) - words_in(SCHEMAS[kind]) == set()


def test_a_file_may_name_its_schema():
    assert parse_definition("a.json", b'{"$schema": "x.json", "datasets": ["a"]}') == MERGE
