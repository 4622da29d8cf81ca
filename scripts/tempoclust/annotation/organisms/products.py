"""The annotated genes or proteins of a provider's GAF, read in one pass: it may be 200 MB."""

from dataclasses import dataclass, field
from functools import cache
from io import TextIOWrapper
from pathlib import Path
from sys import intern

from tempoclust.annotation.files.associations import (
    ASPECTS,
    GAF,
    NO_DATA,
    is_negated,
    left_out_note,
)
from tempoclust.annotation.organisms.contents import unpacked
from tempoclust.annotation.organisms.id_tables import Listed, plain_id
from tempoclust.errors import InputError


@dataclass
class Product:
    """A gene or a protein, with the terms that it is directly annotated with."""

    database: str
    listed: Listed
    terms: set[str] = field(default_factory=set)


@dataclass
class Products:
    """All that a GAF says."""

    by_id: dict[str, Product]
    namespaces: dict[str, str]
    notes: list[str]


def read_products(path: Path) -> Products:
    """Return a GAF's products, without the annotations marked NOT or ND."""
    products: dict[tuple[str, str], Product] = {}
    aspects, n_left_out, negated = {}, 0, cache(is_negated)
    with TextIOWrapper(unpacked(path), encoding="utf-8-sig", errors="replace") as file:
        for number, line in enumerate(file, start=1):
            if line[0] == "!" or line.isspace():
                continue
            cells = line.split("\t", 11)
            if len(cells) < GAF.width:
                raise InputError(
                    f"{path}, line {number}: a GAF line has at least {GAF.width} cells. "
                    "Replace the file with the provider's."
                )
            product = products.get((cells[0], cells[1]))
            if product is None:
                product = products[cells[0], cells[1]] = Product(cells[0], _listed(cells))
            if negated(cells[3]) or cells[6] in NO_DATA:
                n_left_out += 1
            else:
                product.terms.add(intern(cells[4]))
                aspects[cells[4]] = cells[8]
    return Products(
        {product.listed.ids[0]: product for product in products.values()},
        {term: ASPECTS.get(aspect.strip(), aspect) for term, aspect in aspects.items()},
        left_out_note(n_left_out),
    )


def _listed(cells: list[str]) -> Listed:
    identifier = plain_id(cells[0], cells[1])
    synonyms = cells[10].strip().split("|") if len(cells) > 10 else []
    return Listed(cells[2] or identifier, [identifier], list(filter(None, synonyms)))
