"""Record packages, held against the standard's release schema and the versioned one made from it.

The standard's schema for the package itself is not among the public data, so its constraints are
restated here.
"""

import json

import pytest
from jsonschema import Draft4Validator, FormatChecker
from ocdsextensionregistry.versioned_release_schema import get_versioned_release_schema
from referencing import Registry
from referencing.jsonschema import DRAFT4

from tests.command_line import EXAMPLES, CommandLine
from tests.outside_data import needs_outside_data
from tests.unit.records.test_public_data import official_schema

pytestmark = needs_outside_data

URI = {"type": "string", "format": "uri"}
TIME = {"type": "string", "format": "date-time"}


def some(items):
    return {"type": "array", "minItems": 1, "uniqueItems": True, "items": items}


def holding(required, **properties):
    return {"type": "object", "required": required.split(), "properties": properties}


@pytest.fixture(scope="module")
def faults():
    release = official_schema("1.1")
    versioned = get_versioned_release_schema(official_schema("1.1"), "1__1__5")
    link = holding("url date", url=URI, date=TIME, tag=release["properties"]["tag"])
    record = holding(
        "ocid releases",
        ocid={"type": "string"},
        releases={"oneOf": [some(link), some({"$ref": release["id"]})]},
        compiledRelease={"$ref": release["id"]},
        versionedRelease={"$ref": versioned["id"]},
    )
    package = holding(
        "uri publisher publishedDate records version",
        uri=URI,
        version={"type": "string", "pattern": r"^\d+\.\d+$"},
        publisher=holding("name", name={"type": "string"}),
        publishedDate=TIME,
        packages=some(URI),
        records=some(record),
    )
    schemas = Registry().with_resources(
        (s["id"], DRAFT4.create_resource(s)) for s in (release, versioned)
    )
    validator = Draft4Validator(package, registry=schemas, format_checker=FormatChecker())
    return lambda value: [error.message[:200] for error in validator.iter_errors(value)]


@pytest.mark.parametrize("options", [[], ["--versioned"], ["--linked-releases"]])
def test_a_package_of_valid_releases_is_valid(faults, options):
    file = EXAMPLES / "procurement/releases.json"
    package = json.loads(CommandLine()("compile", "--package", "--fake", *options, file).stdout)

    assert faults(package) == []
    record = package["records"][0]
    record.get("versionedRelease", record["compiledRelease"])["tender"]["title"] = 7
    assert faults(package) != []
