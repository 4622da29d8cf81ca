"""An ontology from an OBO file."""

import re
from pathlib import Path

from tempoclust.annotation.genesets import Ontology
from tempoclust.errors import InputError
from tempoclust.io.text.encoding import read_text

REMEDY = "Give an ontology in OBO format, such as go-basic.obo."
_TAG = re.compile(
    r"\n *((?:id|name|namespace|alt_id|is_a|is_obsolete|replaced_by):|relationship: part_of(?= ))"
    r"[ \t]*(\S.*)"
)
_AFTER_NAME = re.compile(r"\s(\{[^{}]*=[^{}]*\}\s*)?(!.*)?$")  # Modifiers and a comment.


def ontology_text(path: Path) -> str:
    """Return the text of an OBO file, after a check that is quick enough to precede any fitting."""
    text = read_text(path)
    if "[Term]" not in text:
        raise InputError(f"{path}: there is no [Term] in it. {REMEDY}")
    return text


def read_ontology(path: Path) -> Ontology:
    """Read an OBO file into its live terms and their is_a and part_of parents."""
    ontology = Ontology({}, {}, {}, {}, set())
    for term, tags in _terms(path).items():
        live: str | None = term
        if tags.get("is_obsolete") == ["true"]:
            ontology.obsolete |= {term, *tags.get("alt_id", ())}
            replacements = tags.get("replaced_by", [])
            live = replacements[0] if len(replacements) == 1 else None
        else:
            ontology.parents[term] = tags.get("is_a", []) + tags.get("relationship: part_of", [])
            ontology.names[term] = tags.get("name", [""])[0]
            ontology.namespaces[term] = tags.get("namespace", [""])[0]
        if live is not None:
            ontology.current |= {
                old: live for old in (term, *tags.get("alt_id", ())) if old != live
            }
    for old, new in list(ontology.current.items()):  # A replacement may be outdated in its turn.
        seen = {old}
        while new in ontology.current and new not in seen:
            seen.add(new)
            new = ontology.current[new]
        ontology.current[old] = new
    ontology.current = {
        old: new for old, new in ontology.current.items() if new not in ontology.obsolete
    }
    return ontology


def _terms(path: Path) -> dict[str, dict[str, list[str]]]:
    """The tags that we use, by term. A general parser takes ten times as long over GO."""
    terms = {}
    for stanza in re.split(r"\n *\[", "\n" + ontology_text(path))[1:]:
        if stanza.startswith("Term]"):
            tags: dict[str, list[str]] = {}
            for tag, text in _TAG.findall(stanza):
                if tag == "name:":
                    value = _AFTER_NAME.sub("", text).strip()
                else:
                    value = text.split(None, 1)[0]
                tags.setdefault(tag.rstrip(":"), []).append(value)
            if "id" not in tags:
                raise InputError(f"{path}: cannot be read (a [Term] has no id). {REMEDY}")
            terms[tags["id"][0]] = tags
    return terms
