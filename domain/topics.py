"""Every kind of event, by the name under which it is stored."""

from domain.candidates.events import (
    CandidateProposed,
    CandidateSetAside,
    CandidateWithdrawn,
    MatcherDefined,
    MatcherDefinedV2,
    MatcherRetired,
    MatcherRetiredAndRevoked,
    MatcherTrained,
)
from domain.decisions.events import (
    DecisionMade,
    DecisionRevoked,
    DecisionUndone,
    EntitySplit,
    PrimaryChosen,
)
from domain.definitions import suggestion
from domain.errors import InvalidInputError
from domain.loads.events import (
    CollectionRetired,
    DatasetRetired,
    LoadExplained,
    LoadUndone,
)
from domain.log import Event
from domain.merges.events import MergeDefined, MergeDefinedV2, MergeRetired, StoppedMergeRetired
from domain.models.events import DatasetDefined, ModelDefined
from domain.pins import PinMade, PinRevoked
from domain.records.events import CollectionDefined, ReleaseAdded, ReleaseWithdrawn
from domain.sources.events import EntityDeleted, EntityPut, EntitySucceeded, LinksSet
from domain.values import quoted, typed_decoder

_EVENTS: tuple[type[Event], ...] = (
    CollectionDefined,
    CollectionRetired,
    ReleaseAdded,
    ReleaseWithdrawn,
    EntityPut,
    EntityDeleted,
    EntitySucceeded,
    LinksSet,
    PinMade,
    PinRevoked,
    MergeDefined,
    MergeDefinedV2,
    MergeRetired,
    StoppedMergeRetired,
    DecisionMade,
    EntitySplit,
    PrimaryChosen,
    DecisionRevoked,
    DecisionUndone,
    MatcherDefined,
    MatcherDefinedV2,
    MatcherRetired,
    MatcherRetiredAndRevoked,
    MatcherTrained,
    CandidateProposed,
    CandidateWithdrawn,
    CandidateSetAside,
    ModelDefined,
    DatasetDefined,
    DatasetRetired,
    LoadExplained,
    LoadUndone,
)
_DECODERS = {event.topic: typed_decoder(event) for event in _EVENTS}


def decode_event(topic: str, payload: bytes) -> Event:
    if topic not in _DECODERS:
        raise InvalidInputError(f"this release of Mergelog knows no event of type {quoted(topic)}")
    return _DECODERS[topic](payload)


def topics_named(name: str) -> list[str]:
    """The topics that a filter names: `entity.put.v1`, `entity.put` or `entity`."""
    topics = [topic for topic in _DECODERS if f"{topic}.".startswith(f"{name}.")]
    if not topics:
        raise InvalidInputError(f"no event has type {quoted(name)}; {suggestion(name, _DECODERS)}")
    return topics
