"""Reading GeoJSON as a shape."""

from collections.abc import Iterator

from domain.definitions import suggestion, within
from domain.errors import InvalidInputError
from domain.matching.geometry.areas import Area
from domain.matching.geometry.paths import Path, Vertex, line_through, ring_through
from domain.matching.geometry.shapes import Shape
from domain.matching.numbers import is_between
from domain.values import Json, check_depth, decode, kind_of, quoted

_MEMBERS = {"FeatureCollection": "features", "GeometryCollection": "geometries"}
_SINGLES = ("Point", "LineString", "Polygon")
_TYPES = ("Feature", *_MEMBERS, *_SINGLES, *(f"Multi{kind}" for kind in _SINGLES))


def read_shape(value: Json) -> Shape | None:
    """None for an empty geometry. GeoJSON may come as text, as it does from a CSV cell."""
    if isinstance(value, str) and value.lstrip().startswith("{"):
        value = decode(value)
        check_depth(value)
    shape = Shape()
    is_several = isinstance(value, list) and all(isinstance(each, dict) for each in value)
    for place, each in _items(value, "") if is_several else [("", value)]:
        _add_object(shape, each, place)
    return shape if shape.paths else None


def _add_object(shape: Shape, value: Json, place: str) -> None:
    if value is None:
        return
    if not isinstance(value, dict):
        raise _fault(place, f"expected a GeoJSON object, found {kind_of(value)}")
    kind = value.get("type")
    if kind not in _TYPES:
        raise _fault(place, f"{quoted(kind)} is no GeoJSON type; {suggestion(str(kind), _TYPES)}")
    if kind == "Feature":
        _add_object(shape, value.get("geometry"), within(place, "geometry"))
    elif key := _MEMBERS.get(kind):
        for inner, member in _items(value.get(key), within(place, key)):
            _add_object(shape, member, inner)
    elif kind in _SINGLES:
        _add_single(shape, kind, value.get("coordinates"), within(place, "coordinates"))
    else:
        for inner, part in _items(value.get("coordinates"), within(place, "coordinates")):
            _add_single(shape, kind.removeprefix("Multi"), part, inner)


def _add_single(shape: Shape, kind: str, coordinates: Json, place: str) -> None:
    if coordinates == []:
        return
    if kind == "Point":
        shape.paths.append([_vertex(coordinates, place)])
    elif kind == "LineString":
        shape.paths.append(line_through(_vertices(coordinates, place)))
    else:
        written = (_vertices(ring, inner) for inner, ring in _items(coordinates, place))
        if rings := [ring_through(vertices) for vertices in written if vertices]:
            shape.paths += rings
            shape.areas.append(Area(rings))


def _vertices(value: Json, place: str) -> Path:
    return [_vertex(position, inner) for inner, position in _items(value, place)]


def _vertex(value: Json, place: str) -> Vertex:
    match value:
        case [x, y, *_] if is_between(x, -360, 360) and is_between(y, -90, 90):
            return float(x), float(y)
    raise _fault(
        place, f"{quoted(value)} is not a position; write [longitude, latitude] in degrees"
    )


def _items(value: Json, place: str) -> Iterator[tuple[str, Json]]:
    if not isinstance(value, list):
        raise _fault(place, f"expected an array, found {kind_of(value)}")
    return ((within(place, index), item) for index, item in enumerate(value))


def _fault(place: str, cause: str) -> InvalidInputError:
    return InvalidInputError(f"{place}: {cause}" if place else cause)
