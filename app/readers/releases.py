"""Releases, bare or out of release packages, records and record packages."""

from collections.abc import Callable, Iterator, Sequence

from app.readers.formats import has_columns, is_table, open_text
from app.readers.items import Item, Place, ReadOptions, Rejected
from app.readers.json_documents import read_json
from app.readers.json_items import Outcomes
from app.readers.sources import open_sources
from app.readers.spooled_array import is_array
from domain.values import Json, JsonObject, encode, kind_of

_WRAPPER_KEYS = ("releases", "records", "compiledRelease", "versionedRelease")
_PACKAGE_KEYS = ("version", "uri", "publishedDate", "publisher")
_LINK_KEYS = {"url", "date", "tag", "ocid", "id", "releaseDate", "releaseTag", "releaseID"}


def read_releases(paths: Sequence[str], options: ReadOptions) -> Iterator[Item | Rejected]:
    for source in open_sources(paths, options.on_progress):
        if isinstance(source, Rejected):
            yield source
            continue
        text = open_text(source, options) if source.format == "text" else None
        if text is None or (is_table(text.head) and has_columns(text.head)):
            yield Rejected(source.name, "it is a table, and releases are read only from JSON")
            continue
        packages = _Packages(options.uses_compiled)
        yield from read_json(source, text.chunks, packages, options)
        if packages.links:
            counted = "1 release is" if packages.links == 1 else f"{packages.links:,} releases are"
            yield Rejected(
                source.name,
                f"{counted} only linked by URL, and links are never fetched; "
                "download the release packages and load those, or give --use-compiled",
            )


class _Packages:
    arrays: tuple[str, ...] = ("releases", "records")

    def __init__(self, uses_compiled: bool) -> None:
        self.links, self._uses_compiled = 0, uses_compiled

    def is_wrapper(self, value: JsonObject) -> bool:
        if "ocid" in value and ("date" in value or "releaseDate" in value):
            return False
        return any(key in value for key in _WRAPPER_KEYS)

    def unwrap(
        self, wrapper: JsonObject, place: Place, items_of: Callable[[str], Outcomes]
    ) -> Outcomes:
        # A record that is cut off may have lost its ocid, but its place still says what it is.
        is_record = not any(key in wrapper for key in _PACKAGE_KEYS) and (
            "ocid" in wrapper or place.path.rpartition("[")[0].endswith("records")
        )
        keys = [key for key in wrapper if key in self.arrays]
        compiled = wrapper.get("compiledRelease")
        stand_in = self._uses_compiled and compiled is not None
        if not stand_in and (not keys or (is_record and not wrapper.get("releases"))):
            advice = "; --use-compiled loads its compiled release" * (compiled is not None)
            yield Rejected(str(place), f"the record lists no releases{advice}")
            return
        metadata = {key: value for key, value in wrapper.items() if key not in self.arrays}
        links_before, has_releases = self.links, False
        for key in keys:
            if wrapper[key] is None and stand_in:
                continue
            if not is_array(wrapper[key]):
                found = kind_of(wrapper[key])
                yield Rejected(str(place.inside(key)), f"expected an array, found {found}")
                continue
            for outcome in items_of(key):
                if isinstance(outcome, Item):
                    if is_record and _is_link(outcome.value):
                        self.links += 1
                        continue
                    if outcome.package is None and not is_record:
                        outcome.package = metadata
                has_releases = True
                yield outcome
        if stand_in and not has_releases:
            self.links = links_before
            if type(compiled) is dict and "ocid" in wrapper:
                compiled = {"ocid": wrapper["ocid"]} | compiled
            yield Item(compiled, str(place.inside("compiledRelease")), len(encode(compiled)))


def _is_link(value: Json) -> bool:
    if type(value) is not dict or "url" not in value:
        return False
    return "ocid" not in value or value.keys() <= _LINK_KEYS
