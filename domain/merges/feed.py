"""The documents that a merge publishes."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from enum import StrEnum

import msgspec

from domain.log import Position, Tally
from domain.merges.ids import Birth, EntityId, MemberId, Slot
from domain.values import decode, encode


class Standing(StrEnum):
    LIVE = "live"
    DELETED = "deleted"
    """A deleted source entity, on its own."""
    REPLACED = "replaced"
    WITHHELD = "withheld"
    """An entity none of whose members meets an entry of `publish`."""


# Finding a member on its Enum is slow, and the engine tests these for every document.
LIVE, DELETED, REPLACED, WITHHELD = Standing
NEVER_EMITTED = -1
"""The sequence of an id that the feed has not spoken of."""
WITHDRAWAL = b'{"_deleted":true}'
"""The body of an entity that is withheld."""
STAMPS = ("numberOfSources", "version", "modifiedAt")


class Document(msgspec.Struct, kw_only=True, gc=False):
    """What a merge says under one id."""

    id: EntityId
    slot: Slot
    standing: Standing
    members: Sequence[MemberId]
    """In member order. A replaced id keeps those that it last had."""
    owner: MemberId | None
    """The member that claims this id: the target, or the member that is redirected."""
    modified_at: datetime
    causes: Sequence[Position]
    body: bytes | None = None
    """The JSON of an entity's document, without `_id` and `_updated`."""
    redirect: Slot | None = None
    """Where to go instead. The id itself can be long, and thousands can point to it."""
    sequence: int = 0
    version: Position = 0
    emitted: bool = True
    """False where only the members changed, and the feed has nothing new to say."""
    born: Birth | None = None
    """Under `identity: stable`."""
    stamps: Mapping[str, str] | None = None
    """The definition's, as they were when it was stored."""


def is_live(document: Document | None) -> bool:
    return document is not None and document.standing is LIVE


def document_json(document: Document, redirect: str | None = None) -> bytes:
    """`redirect` is the id in the slot that a replaced id leads to."""
    body = document.body or encode(
        {"_deleted": True, "$replaced": True}
        | ({} if redirect is None else {"$redirect": redirect})
    )
    if document.stamps:
        values = (len(document.members), document.version, document.modified_at)
        facts = dict(zip(STAMPS, values, strict=True))
        body = encode(decode(body) | {name: facts[each] for each, name in document.stamps.items()})
    return b'{"_id":%b,"_updated":%d,%b' % (encode(document.id), document.sequence, body[1:])


def succeeded_body(redirect: EntityId) -> bytes:
    """Of a deleted entity that has a successor. Consumers read it as they do a replaced id."""
    return encode({"_deleted": True, "$replaced": True, "$redirect": redirect})


def news_among(
    proposed: Iterable[Document], latest: Mapping[Slot, Document | None], tally: Tally
) -> tuple[list[Document], Tally]:
    """Number the documents, and leave out those that say nothing new."""
    news, (live, sequence) = [], tally
    for document in proposed:
        last = latest[document.slot]
        if last:
            document.modified_at = max(document.modified_at, last.modified_at)
        if (last or document.standing is not LIVE) and _is_no_news(document, last):
            if not last or _unspoken(last) != _unspoken(document):
                document.emitted = False
                document.sequence = last.sequence if last else NEVER_EMITTED
                news.append(document)
            continue
        live -= is_live(last) if last else 0
        document.sequence = sequence
        live, sequence = live + (document.standing is LIVE), sequence + 1
        news.append(document)
    return news, Tally(live, sequence)


def _is_no_news(document: Document, last: Document | None) -> bool:
    if last and last.sequence != NEVER_EMITTED:
        if document.standing is WITHHELD:
            return last.standing is not LIVE and not last.redirect
        return _spoken(last) == _spoken(document)
    # Consumers do not know this id, so they need not hear that it leads nowhere.
    if document.standing is REPLACED:
        return not (document.owner and document.redirect)
    return document.standing is WITHHELD


def _spoken(document: Document) -> tuple[object, ...]:
    """A stamp that would change is news. The version changes with whatever is stored."""
    stamps = document.stamps
    time = stamps and "modifiedAt" in stamps and document.modified_at
    return document.body, document.redirect, stamps, time, stamps and _unspoken(document)


def _unspoken(document: Document) -> tuple[object, ...]:
    return document.members, document.owner, document.standing, document.redirect
