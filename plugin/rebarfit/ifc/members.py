"""The concrete and the structural steel of one file."""

import itertools
import re
from typing import Any, Literal

import numpy as np

from rebarfit_geometry.arrays import Array, norm, transform, unit
from rebarfit_geometry.solids import Solid, prism
from rebarfit_geometry.tubes import shells

from ..model import Member, Unread
from ..progress import Progress
from .frames import Frames, matrix_of, triple
from .meshes import facets, kernel_mesh
from .opening import Document
from .shapes import bodies
from .step import MALFORMED, MAX_DEPTH, File, Instance, Unreadable, at, of_type, reason, unread_element

_STRUCTURAL = (
    "IfcFooting IfcPile IfcDeepFoundation IfcSlab IfcWall IfcColumn IfcBeam "
    "IfcMember IfcPlate IfcStair IfcStairFlight "
    "IfcRamp IfcRampFlight IfcRoof IfcChimney IfcBuildingElementProxy "
    "IfcBuildingElementPart IfcCivilElement IfcElementAssembly"
)
_CONCRETE = re.compile(
    r"concret|b[eé]ton|hormig|calcestr|mortar|grout|コンクリ|ｺﾝｸﾘ|混凝土|"
    r"\bC ?\d\d(/\d\d)?\b|\bFc ?\d\d|\bRC\b",
    re.I,
)
_STEEL = re.compile(
    r"steel|stahl|staal|acier|acero|aço|metal|鋼|钢|\bS\d{3}|\b(SS|SM|SN|STK[NR]?|"
    r"SKK|BC[RP]) ?\d{3}|\bA(36|500|572|992)\b",
    re.I,
)
_NEITHER = re.compile(
    r"timber|wood|holz|bois|木|insulat|dämm|断熱|soil|earth|erde|gravel|kies|砕石|bitum|asphalt|epox|glass|gypsum|plastic|brick|masonry|mauerwerk",
    re.I,
)
# No concrete member is this thin on average, and no rolled or welded section is thicker.
_STEEL_THICKNESS_MM = 65.0


def read_members(
    document: Document, source: int, unit_mm: float, bars: set[int], progress: Progress
) -> tuple[list[Member], list[Unread]]:
    file = document.file
    products = {each.id(): each for name in _STRUCTURAL.split() for each in of_type(file, name)}
    products |= {
        each.id(): each for each in of_type(file, "IfcBuiltElement") if each.is_a() == "IfcBuiltElement"
    }
    materials, frames, read, failed = _material_words(file), Frames(), [], []
    for count, (number, product) in enumerate(sorted(products.items())):
        if not count % 50:
            progress("Reading concrete", count / len(products))
        words = materials.get(number, "")
        if number in bars or (
            _NEITHER.search(words) and not _CONCRETE.search(words) and not _STEEL.search(words)
        ):
            continue
        try:
            if number in document.damaged:
                raise Unreadable(document.damaged[number])
            if bodies(product):
                frame = frames.place(at(product, 5))
                read += [(product, frame, part, words) for part in _triangles(product, unit_mm)]
        except MALFORMED as error:
            failed.append(unread_element(product, document.name, reason(error)))
    matrices, members = frames.matrices(), []
    matrices[:, :3, 3] *= unit_mm
    for product, frame, triangles, words in read:
        placed = transform(matrices[frame], triangles)
        solid = Solid.of(placed) if len(placed) and np.abs(placed).max() < 1e11 else None
        if solid is None or not len(solid.triangles):
            failed.append(unread_element(product, document.name, "it has no surface"))
            continue
        name = str(at(product, 2) or "").strip()
        members.append(
            Member(
                str(at(product, 0)),
                name,
                product.is_a()[3:],
                _hint(product),
                _is_steel(product, solid, words),
                solid,
                source,
                product.id(),
            )
        )
    return members, failed


def _hint(product: Instance) -> Literal["pile", "column", "other"]:
    wholes = [relation.RelatingObject for relation in product.Decomposes]
    for each in filter(None, [product, *wholes]):
        if each.is_a("IfcPile") or each.is_a("IfcColumn"):
            return "pile" if each.is_a("IfcPile") else "column"
    return "other"


def _is_steel(product: Instance, solid: Solid, words: str) -> bool:
    thin = 0 < 2 * solid.volume / norm(solid.area_vectors).sum() < _STEEL_THICKNESS_MM
    concrete, steel = bool(_CONCRETE.search(words)), bool(_STEEL.search(words))
    if concrete != steel:
        # A filled tube is often drawn as its shell and given the material of its infill.
        return steel or (thin and not solid.convex and product.is_a("IfcColumn"))
    return bool(
        thin
        and not any(product.is_a(name) for name in ("IfcSlab", "IfcWall", "IfcFooting", "IfcStairFlight"))
    )


def _material_words(file: File) -> dict[int, str]:
    words: dict[int, str] = {}
    for relation in file.by_type("IfcRelAssociatesMaterial"):
        try:
            materials = [
                each for each in file.traverse(relation.RelatingMaterial) if each.is_a("IfcMaterial")
            ]
            text = " ".join(
                f"{each.Name} {getattr(each, 'Category', None) or ''}" for each in materials
            ).replace("_", " ")
            words.update((each.id(), text) for each in relation.RelatedObjects)
        except MALFORMED:
            continue
    for relation in file.by_type("IfcRelDefinesByType"):
        if relation.RelatingType is not None and relation.RelatingType.id() in words:
            for each in relation.RelatedObjects or ():
                words.setdefault(each.id(), words[relation.RelatingType.id()])
    return words


def _triangles(product: Instance, unit_mm: float) -> list[Array]:
    """The product's solids in its own frame. The kernel is a hundred times slower than a prism."""
    body = bodies(product)
    items = [pair for representation in body for pair in _items(representation, np.eye(4), 0, [20_000])]
    # The kernel follows these links without looking for cycles, and would crash on one.
    for relation in product.HasOpenings:
        Frames().place(at(relation.RelatedOpeningElement, 5))
        for representation in bodies(relation.RelatedOpeningElement):
            _items(representation, np.eye(4), 0, [20_000])
    if not product.HasOpenings:
        simple = [_simple(item, unit_mm) for item, _ in items]
        if all(part is not None for part in simple):
            return [
                transform(matrix, part) * unit_mm
                for part, (_, matrix) in zip(simple, items, strict=True)
                if part is not None
            ]
    meshes = [kernel_mesh(product, representation) for representation in body]
    return [part for mesh in meshes for part in _separate(*mesh)]


def _separate(vertices: Array, faces: Array) -> list[Array]:
    """One element may hold a row of piles. Shells that are voids keep the element whole."""
    parts = [own[triangles] for own, triangles in shells(vertices, faces)]
    return parts if all(Solid(part).volume > 0 for part in parts) else [vertices[faces]]


def _items(
    representation: Instance, matrix: Array, depth: int, budget: list[int]
) -> list[tuple[Instance, Array]]:
    found = []
    for item in at(representation, 3):
        budget[0] -= 1
        if depth > MAX_DEPTH or budget[0] < 0:
            raise Unreadable("its mapped items form a cycle, or are too many")
        if item.is_a() == "IfcMappedItem":
            inner = matrix @ matrix_of(at(item, 1)) @ matrix_of(at(at(item, 0), 0))
            found += _items(at(at(item, 0), 1), inner, depth + 1, budget)
        else:
            _refuse_boolean_cycle(item, set())
            found.append((item, matrix))
    return found


def _refuse_boolean_cycle(item: Instance, above: set[int]) -> None:
    if item.is_a("IfcBooleanResult"):
        if item.id() in above or len(above) > 500:
            raise Unreadable("its boolean operations form a cycle")
        for operand in (item.FirstOperand, item.SecondOperand):
            _refuse_boolean_cycle(operand, above | {item.id()})


def _fanned(vertices: Array, loops: list[Any]) -> Array | None:
    """Fans over the faces, or None if a face is not convex or the faces are not wound alike."""
    fans = np.array([(loop[0], loop[k], loop[k + 1]) for loop in loops for k in range(1, len(loop) - 1)])
    face = np.repeat(np.arange(len(loops)), [len(loop) - 2 for loop in loops])
    areas = Solid(vertices[fans]).area_vectors
    whole = np.column_stack([np.bincount(face, column) for column in areas.T])
    total = float(norm(areas).sum())
    sound = total - norm(whole).sum() < 1e-4 * total and norm(areas.sum(axis=0)) < 1e-6 * total
    return np.asarray(vertices[fans]) if sound else None


def _simple(item: Instance, unit_mm: float) -> Array | None:
    if item.is_a() != "IfcExtrudedAreaSolid":
        found = facets(item)
        return _fanned(*found) if found else None
    profile = at(item, 0)
    if profile.is_a() == "IfcRectangleProfileDef":
        outline = np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]]) * [
            at(profile, 3) / 2,
            at(profile, 4) / 2,
            0,
        ]
        walls = [outline]
    elif profile.is_a() in ("IfcCircleProfileDef", "IfcCircleHollowProfileDef"):
        radius, hollow = at(profile, 3), profile.is_a() != "IfcCircleProfileDef"
        # Facets stay within 1 mm of concrete, and within 0.1 mm of a tube.
        count = (
            int(np.clip(np.pi * np.sqrt(abs(radius) * unit_mm / (0.2 if hollow else 2)) / 4 + 1, 3, 90)) * 4
        )
        angles = np.arange(count) * 2 * np.pi / count
        ring = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
        walls = [ring * radius, ring * (radius - at(profile, 4))] if hollow else [ring * radius]
    else:
        return None
    run = unit(np.array(triple(at(item, 2)))) * at(item, 3)
    walls = [transform(matrix_of(at(profile, 2)), wall) for wall in walls]
    return transform(
        matrix_of(at(item, 1)), prism(walls[0], run) if len(walls) == 1 else _tube(walls[0], walls[1], run)
    )


def _tube(outer: Array, inner: Array, run: Array) -> Array:
    loops = [outer, outer + run, inner + run, inner, outer]
    faces = []
    for a, b in itertools.pairwise(loops):
        next_a, next_b = np.roll(a, -1, axis=0), np.roll(b, -1, axis=0)
        faces += [np.stack([a, next_a, next_b], axis=1), np.stack([a, next_b, b], axis=1)]
    return np.concatenate(faces)
