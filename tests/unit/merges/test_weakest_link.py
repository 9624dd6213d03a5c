from datetime import UTC, datetime
from math import comb

from hypothesis import assume, given
from hypothesis import strategies as st

from domain.log import Recorded
from domain.merges.members import NO_TIES, read_member
from domain.merges.parsing import parse_merge
from domain.merges.weakest_link import weakest_link
from domain.sources.events import EntityPut

DEFINITION = parse_merge({"datasets": ["d"], "fields": {"k": {}}, "keys": ["k"]})
NOW = datetime(2025, 1, 1, tzinfo=UTC)


def member(id, keys):
    event = EntityPut("d", str(id), {"k": sorted(keys)}, None)
    return read_member(DEFINITION, Recorded(event, 1, 1, NOW, ""), 1, NO_TIES)


def parts_without(held, left_out):
    parts = []
    for id, keys in enumerate(held):
        joined = [part for part in parts if any((held[o] & keys) - {left_out} for o in part)]
        parts = [part for part in parts if part not in joined] + [{id}.union(*joined)]
    return parts


def weakness(parts):
    apart = comb(sum(map(len, parts)), 2) - sum(comb(len(part), 2) for part in parts)
    return apart - comb(len(parts), 2), apart


@given(st.lists(st.sets(st.sampled_from("abcdef"), min_size=1, max_size=3), min_size=1, max_size=9))
def test_it_is_the_best_of_trying_every_key(held):
    assume(len(parts_without(held, None)) == 1)
    cuts = [parts for key in "abcdef" if len(parts := parts_without(held, key)) > 1]

    found = weakest_link(DEFINITION, [member(id, keys) for id, keys in enumerate(held)])

    assert (found is None) == (not cuts)
    if found:
        parts = [{int(each.ref.id) for each in part} for part in found.parts]
        assert sorted(map(sorted, parts)) == sorted(
            map(sorted, parts_without(held, found.evidence.key[-2]))
        )
        assert weakness(parts) == max(map(weakness, cuts))
