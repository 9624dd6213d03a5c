"""Reading an entity as a source sends it, and comparing it with the stored one."""

from collections.abc import Iterable
from datetime import datetime

import msgspec

from domain.errors import InvalidInputError
from domain.instants import EPOCH, read_epoch, read_instant
from domain.names import read_id
from domain.sources.events import EntityDeleted, EntityEvent, EntityPut, EntitySucceeded
from domain.sources.refs import SourceRef, read_ref
from domain.values import Json, JsonObject, check_depth, encode, is_number, kind_of, quoted, same

# Sesam stamps these afresh on every copy, so a change in them alone is no change.
_STAMPS = frozenset({"_updated", "_previous", "_ts", "_hash"})
BOOKKEEPING = _STAMPS | {"_id", "_deleted", "_version", "_modified", "$replaced", "$redirect"}


class Submission(msgspec.Struct, frozen=True, gc=False):
    """An entity that has been checked, and the links that came with it."""

    entity: EntityEvent
    links: tuple[SourceRef, ...]


def read_entity(dataset: str, value: Json) -> Submission:
    if not isinstance(value, dict):
        raise InvalidInputError(f"an entity must be an object, not {kind_of(value)}")
    check_depth(value)
    id = read_id(value.get("_id"), "_id")
    deleted, version = value.get("_deleted"), value.get("_version")
    if deleted == "false":
        deleted = False
    if deleted is not None and not isinstance(deleted, bool):
        raise InvalidInputError(f"_deleted must be true or false, not {quoted(deleted)}")
    if version is not None and not is_number(version):
        raise InvalidInputError(f"_version must be a number, not {quoted(version)}")
    data = {**value, "_id": id}
    links = _read_links(data.pop("$links", None))
    if deleted and isinstance(successor := data.get("$redirect"), str) and successor:
        successor = read_id(successor, "$redirect")
        return Submission(
            EntitySucceeded(dataset, id, data, _modified(data), successor=successor), links
        )
    event = EntityDeleted if deleted else EntityPut
    return Submission(event(dataset, id, data, _modified(data)), links)


def _read_links(value: Json) -> tuple[SourceRef, ...]:
    if value is None:
        return ()
    if not isinstance(value, list):
        raise InvalidInputError(f"$links must be an array, not {kind_of(value)}")
    return distinct_links(read_ref(link, f"$links[{index}]") for index, link in enumerate(value))


def distinct_links(links: Iterable[SourceRef]) -> tuple[SourceRef, ...]:
    return tuple(dict.fromkeys(links))


def _modified(data: JsonObject) -> datetime | None:
    if (value := data.get("_modified")) is None:
        return None
    if value in (0, "0") and value is not False:
        return EPOCH  # a source that never changes
    try:
        return read_epoch(value) or read_instant(value)
    except InvalidInputError as error:
        raise InvalidInputError(f"_modified: {error}") from None


def is_stale(new: EntityEvent, stored: EntityEvent) -> bool:
    version, stored_version = new.data.get("_version"), stored.data.get("_version")
    if version is not None and stored_version is not None and version < stored_version:
        return True
    if new.modified is None:
        return False
    # By the data: a delete by id keeps the `_modified` of what it deleted, and has no time itself.
    stored_modified = _modified(stored.data)
    return stored_modified is not None and new.modified < stored_modified


def with_marks_kept(new: EntityEvent, stored: EntityEvent) -> EntityEvent:
    """A delete with no `_version` or `_modified` keeps the last, so no old update undoes it."""
    if not isinstance(new, EntityDeleted):
        return new
    marks = {
        m: stored.data[m] for m in ("_version", "_modified") if m in stored.data.keys() - new.data
    }
    return msgspec.structs.replace(new, data=new.data | marks)


def is_unchanged(new: EntityEvent, stored: EntityEvent) -> bool:
    if type(new) is not type(stored):
        return False
    # The same text is the usual case, and by far the quickest to see.
    return encode(new.data) == encode(stored.data) or same(
        _content(new.data), _content(stored.data)
    )


def _content(data: JsonObject) -> JsonObject:
    return {key: value for key, value in data.items() if key not in _STAMPS and key != "_deleted"}
