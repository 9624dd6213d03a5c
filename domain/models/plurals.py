"""The plurals that the Ed-Fi API gives its collections, and the singulars of their items.

They are those of MetaEd's inflector, which knows some words only as a whole name: a collection of
`Criterion` is `criteria`, and one of `ReviewCriterion` is `reviewCriterions`.
"""

import re

_UNCOUNTABLE = (
    "advice aid assistance education equipment evidence hardware health homework information "
    "knowledge management money news nutrition research safety series software species "
    "transportation"
)
_WHOLE_NAMES = {word: word for word in _UNCOUNTABLE.split()} | {
    "bonus": "bonuses",
    "criterion": "criteria",
    "focus": "focuses",
    "foot": "feet",
    "genus": "genera",
    "man": "men",
    "woman": "women",
}
# What comes before an ending, the ending, and its plural. The first that fits counts.
_ENDINGS = (
    ("pe", "rson", "ople"),
    ("child", "", "ren"),
    ("ax|test", "is", "es"),
    ("alias|bus|campus|canvas|status|virus", "", "es"),
    ("[ti]", "um", "a"),
    ("analy|ba|cri|diagno|progno|synop|the", "sis", "ses"),
    ("matr", "ix", "ices"),
    ("ind|vert", "ex", "ices"),
    ("quiz", "", "zes"),
    ("[lr]", "f", "ves"),
    ("kni|li|wi", "fe", "ves"),
    ("[^aeiouy]|qu", "y", "ies"),
    ("x|ch|ss|sh", "", "es"),
)


def plural(name: str) -> str:
    if whole := _WHOLE_NAMES.get(name.lower()):
        return name[0] + whole[1:]
    for before, one, many in _ENDINGS:
        if _ends(name, before, one):
            return name[: len(name) - len(one)] + many
    return name if name.endswith("s") or _singular_of_irregular(name) else name + "s"


def singular(name: str) -> str:
    if plural(name) != name:
        return name
    return _singular_of_irregular(name) or name.removesuffix("s")


def _singular_of_irregular(name: str) -> str | None:
    for one, many in _WHOLE_NAMES.items():
        if name.lower() == many:
            return name[0] + one[1:]
    for before, one, many in _ENDINGS:
        if _ends(name, before, many):
            return name[: -len(many)] + one
    return None


def _ends(name: str, before: str, ending: str) -> bool:
    return re.search(f"(?:{before}){ending}$", name, re.IGNORECASE) is not None
