"""Checking merges and matchers against the stored data, for rules that do nothing."""

from collections.abc import Collection, Sequence

from domain.candidates.events import MatcherDefined
from domain.definitions import suggestion
from domain.log import LAST_POSITION, Event, Kind
from domain.matching.needs import needs_of_matcher
from domain.merges.events import MergeDefined
from domain.merges.needs import needs_of_merge
from domain.vetting import Need, Shape, is_met, unmet
from projections.base.views import definition_events, find_view, views_of
from projections.candidates.definitions import as_defined
from projections.merges.definitions import definition_from
from projections.sources.queries import existing, live_pages
from projections.storage.database import Database

_MOST_ENTITIES_READ = 50_000


async def idle_rules(database: Database, defined: Event) -> list[str]:
    """The warnings for a definition that is new, or is previewed."""
    datasets, needs = await _reads(database, defined)
    known = await existing(database, LAST_POSITION, datasets)
    warnings = [await _absent(database, name) for name in datasets if name not in known]
    if isinstance(defined, MatcherDefined):
        warnings += await _about_its_merge(database, defined)
    return warnings + await _unmet(database, needs)


async def _about_its_merge(database: Database, defined: MatcherDefined) -> list[str]:
    matcher = await as_defined(database, defined, LAST_POSITION)
    if not (matcher.definition and (name := matcher.merge_name)):
        return []
    if not (merge := matcher.definition.merge).datasets:
        hint = suggestion(name, [view.name for view in await views_of(database, Kind.MERGE)])
        advice = hint if hint.endswith("?") else "the matcher runs once you define it"
        return [f"merge: there is no merge {name} yet; {advice}"]
    listed = defined.definition.get("datasets", [])
    warnings = [
        f"datasets: merge {name} has no {each}" for each in listed if each not in merge.datasets
    ]
    if not merge.use_decisions:
        warnings.append(f"merge: {name} has use_decisions off, so no approval will join anything")
    return warnings


async def idle_rules_for(database: Database, dataset: str) -> list[str]:
    """The warnings for the definitions that have just met a dataset's first entities."""
    views = [*await views_of(database, Kind.MERGE), *await views_of(database, Kind.MATCHER)]
    latest = [view._replace(position=LAST_POSITION) for view in views]
    warnings = []
    for view, defined in (await definition_events(database, latest)).items():
        needs = [need for need in (await _reads(database, defined))[1] if dataset in need.paths]
        warnings += [f"{view.kind} {view.name}: {each}" for each in await _unmet(database, needs)]
    return warnings


async def _reads(database: Database, defined: Event) -> tuple[Collection[str], list[Need]]:
    if isinstance(defined, MergeDefined):
        merge = definition_from(defined)
        return merge.datasets, list(needs_of_merge(merge))
    if isinstance(defined, MatcherDefined):
        matcher = (await as_defined(database, defined, LAST_POSITION)).definition
        assert matcher
        return matcher.datasets, list(needs_of_matcher(matcher))
    return (), []


async def _absent(database: Database, name: str) -> str:
    if await find_view(database, Kind.MERGE, name):
        return (
            f"datasets: {name} is a merge, and only datasets can be read; "
            "list its datasets here, or export it and load that"
        )
    hint = suggestion(name, [view.name for view in await views_of(database, Kind.DATASET)])
    advice = hint if hint.endswith("?") else "it counts once you load it"
    return f"datasets: there is no dataset {name} yet; {advice}"


async def _unmet(database: Database, needs: Sequence[Need]) -> list[str]:
    """A dataset is read only until it has shown all that is needed of it."""
    shapes: dict[str, Shape] = {}
    for dataset in dict.fromkeys(dataset for need in needs for dataset in need.paths):
        own = [need for need in needs if dataset in need.paths]
        async for page in live_pages(database, LAST_POSITION, dataset):
            shape = shapes.setdefault(dataset, Shape())
            shape.add(source.event.data for source in page)
            shown = (shape.meets(need, dataset) for need in own)
            if shape.count >= _MOST_ENTITIES_READ or all(shown):
                break
        else:
            shapes.get(dataset, Shape()).is_whole = True
    return list(dict.fromkeys(unmet(need, shapes) for need in needs if not is_met(need, shapes)))
