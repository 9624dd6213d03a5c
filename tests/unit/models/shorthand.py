"""Models in few words. A line is a definition, and `;` starts each of its properties."""

import re

from app.readers.models import read_projects
from domain.models.analysis import analyse
from domain.models.sources import ModelFile, Project
from tests.command_line import EXAMPLES
from tests.outside_data import OUTSIDE_DATA

SCHOOL = [str(EXAMPLES / "school" / name) for name in ("Core", "Clubs")]
FINANCE = [str(OUTSIDE_DATA / "metaed-finance" / name) for name in ("EdFi", "Extension")]

_WORDS = {
    "Entity": "Domain Entity",
    "ref": "domain entity",
    "KEY": 'documentation "" is part of identity',
    "ONE": 'documentation "" is required',
    "MAYBE": 'documentation "" is optional',
    "MANY": 'documentation "" is optional collection',
}

# B → C ← D, both by identity
DIAMOND = """
Entity C; integer CId KEY
Entity B; integer BId KEY; ref C KEY
Entity D; integer DId KEY; ref C KEY
"""


def spelled_out(shorthand):
    lines = []
    for line in filter(None, map(str.strip, shorthand.splitlines())):
        line = re.sub(r"(?<!Abstract )\b\w+\b", lambda word: _WORDS.get(word[0], word[0]), line)
        heading, *properties = line.split(";")
        lines += [heading if "additions" in heading else f'{heading} documentation ""', *properties]
    return "\n".join(lines)


def project(text, namespace="Core"):
    return Project(namespace, (ModelFile(f"{namespace}/model.metaed", text),))


def analysed(core, extension="", usi=False):
    return analyse([project(spelled_out(core)), project(spelled_out(extension), "Ext")], usi)


def faults(analysis):
    return [(finding.code, *finding.paths) for finding in analysis.findings]


def entity(analysis, name):
    return next(report for report in analysis.entities if report.name == name)


def without(folders, text):
    """The projects in the folders, with a piece of their text taken out."""
    projects = read_projects(folders)
    assert any(text in file.text for each in projects for file in each.files)
    return [
        Project(p.namespace, tuple(ModelFile(f.path, f.text.replace(text, "")) for f in p.files))
        for p in projects
    ]
