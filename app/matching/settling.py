"""Bringing a matcher's approvals and offers into line with its scores, and telling the log."""

import asyncio
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from app.matching.status import model_in_use
from app.matching.surroundings import Survey
from app.matching.work import Work
from domain.candidates.commands import UpdateApprovals, UpdateCandidates
from domain.candidates.events import CandidateEvent, CandidateProposed, withdrawal
from domain.decisions.events import DecisionRevoked, Sides
from domain.matching.model import FLOOR, Model
from domain.matching.opinion import Opinion, Policy, opinion_on
from domain.names import is_shortened
from domain.sources.refs import SourceRef
from projections.candidates import queries
from projections.merges.definitions import definition_of
from projections.sources.queries import sources

T = TypeVar("T")

_EVENTS_IN_A_COMMIT = 5_000
# Each new model moves every confidence a little. These keep most of that out of the log.
_LEAST_CHANGE, _SLACK = 0.25, 0.3


@dataclass
class Effect:
    """Of a run. It holds sets, since a dry run may settle one pair twice."""

    approved: set[Sides] = field(default_factory=set)
    revoked: set[Sides] = field(default_factory=set)
    opened: set[Sides] = field(default_factory=set)
    closed: set[Sides] = field(default_factory=set)


async def settle(work: Work, seeds: Collection[str], effect: Effect | None) -> None:
    await (survey := Survey(work)).run(seeds)
    around, model = survey.around, await model_in_use(work.connection, work.matcher.name)
    policy, alone = await _policy(work, model), dict(around.confidences)
    if model and policy.one_per_dataset:
        from domain.matching.learning.rivals import among_rivals

        scored = {
            pair: c for pair, c in alone.items() if c is not None and pair not in around.imported
        }
        rivals = {pair: c for pair, c in scored.items() if pair not in around.different}
        rivals |= dict.fromkeys(around.same, 1.0)
        settled = among_rivals(rivals, policy.one_per_dataset)
        around.confidences |= {pair: settled[pair] for pair in scored.keys() & settled.keys()}
    if (definition := work.matcher.definition) and definition.is_exclusive:
        certain = await work.pairs.parts([pair for pair, c in alone.items() if c == 1])
        around.exclude_rivals_of(
            {p for p, parts in certain.items() if definition.is_decisive(parts)}
        )
    opinion = await asyncio.to_thread(opinion_on, around, policy)
    await _Telling(work, survey, opinion, model, alone).run(policy.threshold)
    await work.pairs.note_usefulness(opinion.usefulness)
    await work.pairs.drop([pair for pair in opinion.unfit if pair in alone])
    await work.backlog.settle(around.interior.union(seeds))
    if effect:
        effect.approved.update(opinion.approve)
        effect.revoked.update(opinion.revoke)
        effect.opened.update(set(opinion.offer) - around.open)
        effect.closed.update(around.open.intersection([*opinion.approve, *opinion.withdraw]))


async def _policy(work: Work, model: Model | None) -> Policy:
    if not (definition := work.matcher.definition):
        return Policy(None)
    held = [(await definition_of(work.connection, merge)).datasets for merge in work.merges]
    return Policy(
        threshold=definition.cutoff(model),
        floor=FLOOR if model else 0,
        slack=_SLACK if definition.is_automatic else 0,
        as_wholes=model is not None,
        one_per_dataset=definition.merge.one_per_dataset,
        subsets=[datasets for datasets in held if not datasets.keys() >= {*definition.datasets}],
    )


@dataclass
class _Telling:
    work: Work
    survey: Survey
    opinion: Opinion
    model: Model | None
    alone: dict[Sides, float | None]
    """Each pair's confidence before its rivals were heard."""

    async def run(self, threshold: float | None) -> None:
        work, opinion, name = self.work, self.opinion, self.work.matcher.name
        news = [*opinion.approve, *filter(self._is_news, opinion.offer)]
        refs = await self._refs([*news, *opinion.withdraw, *opinion.revoke])
        proposals = await self._proposals(news, refs)
        events: list[CandidateEvent] = [*proposals.values()]
        events += (withdrawal(name, *refs[pair], why) for pair, why in opinion.withdraw.items())
        for some in _in_commits(events):
            await work.append(UpdateCandidates(name, some))
        changes: dict[Sides, CandidateProposed | DecisionRevoked] = {
            pair: DecisionRevoked(*refs[pair], self.survey.approvals[pair], self._reason(pair))
            for pair in opinion.revoke
        }
        changes |= {pair: proposals[pair] for pair in opinion.approve}
        # By cluster, so that a merge regroups each entity once, and shows nothing in between.
        for pairs in _in_commits(sorted(changes, key=lambda pair: opinion.places[pair[0]])):
            own = [changes[pair] for pair in pairs]
            await work.append(UpdateApprovals(own, threshold, self.survey.stream_lengths))

    def _is_news(self, pair: Sides) -> bool:
        before, now = self.survey.proposed.get(pair), self.survey.around.confidences[pair] or 0
        return not self.model or before is None or abs(now - before) >= _LEAST_CHANGE

    def _reason(self, pair: Sides) -> str:
        if not self.work.matcher.definition:
            return "its matcher is retired"
        if (confidence := self.survey.around.confidences.get(pair)) is None:
            return "the pair no longer fits"
        return f"at confidence {confidence:.4g}, its matcher would no longer approve it"

    async def _proposals(
        self, pairs: Sequence[Sides], refs: dict[Sides, tuple[SourceRef, SourceRef]]
    ) -> dict[Sides, CandidateProposed]:
        work, around = self.work, self.survey.around
        imported = around.imported.intersection(pairs)
        proposals = await queries.proposals_of(work.connection, work.view, imported)
        for pair, parts in (
            await work.pairs.parts([p for p in pairs if p not in imported])
        ).items():
            confidence = around.confidences[pair] or 0
            if self.model and isinstance(parts, list):
                parts = self.model.explained(parts, self.alone[pair] or 0, confidence)
            proposals[pair] = CandidateProposed(
                work.matcher.name, *refs[pair], round(confidence, 9), parts
            )
        return {pair: proposals[pair] for pair in pairs}

    async def _refs(self, pairs: Sequence[Sides]) -> dict[Sides, tuple[SourceRef, SourceRef]]:
        """The side whose dataset the matcher lists first comes first."""
        keys = {side for pair in pairs for side in pair}
        refs = {key: SourceRef(*key.split("/", 1)) for key in keys}
        shortened = await sources(
            self.work.connection, self.work.head, [*filter(is_shortened, keys)]
        )
        refs |= {key: source.event.ref for key, source in shortened.items()}
        places = {dataset: place for place, dataset in enumerate(self.work.matcher.datasets)}
        order = {key: (places.get(ref.dataset, len(places)), ref) for key, ref in refs.items()}
        return {
            (a, b): (refs[a], refs[b]) if order[a] < order[b] else (refs[b], refs[a])
            for a, b in pairs
        }


def _in_commits(items: Sequence[T]) -> Iterator[Sequence[T]]:
    for start in range(0, len(items), _EVENTS_IN_A_COMMIT):
        yield items[start : start + _EVENTS_IN_A_COMMIT]
