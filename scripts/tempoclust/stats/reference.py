"""The condition that the others are compared with. This module imports nothing heavy."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from tempoclust.errors import InputError
from tempoclust.phrases import suggestion

SHARED = "all"
WILD_TYPE = r"wt|wild ?type|parental"
UNTREATED = (
    r"controls?|ctrl?|ctl|cntrl|mock|dmso|veh(icle)?|placebo|sham|saline|pbs|untr|"
    r"(un|non ?|not )(treated|stim(ulated)?|infected|induced|stressed|exposed|irradiated)|"
    r"no (treatment|drug|stress)|(si|sh|sg)(ctrl|control|nt|nc|scr)|scrambled?|empty vector"
)
# These suggest a control, but less surely.
HINTS = (
    r"ref(erence)?|baseline|normal|healthy|naive|resting|normoxia|ambient|none|con|cont|ck|nt|ut|"
    r"nc|ev|scr|neg(ative)?|water|h2o(?!\d)|etoh|ethanol|^0( ?[a-zµμ]{1,5})?$"
)
STRAINS = r"(col ?0|n2)(?!\d)"  # Usual wild types.


class Reference(NamedTuple):
    """The reference condition, why it is that, and a sentence that says so."""

    name: str
    reason: str  # "given", "named like a control" or "first by name".
    note: str


def choose_reference(conditions: Iterable[str], wanted: str | None = None) -> Reference:
    """Return the user's reference, else the condition named like a control, else the first."""
    names = sorted({str(name) for name in conditions}, key=_natural_key)
    if wanted != SHARED:
        names = [name for name in names if name != SHARED] or names
    if wanted is not None:
        if str(wanted) not in names:
            raise InputError(
                f"The reference {str(wanted)!r} is not a condition. {suggestion(wanted, names)}"
            )
        return Reference(str(wanted), "given", f"The reference is {str(wanted)!r}, as you said.")
    best = max(names, key=_control_score)
    remedy = "To choose another, set --reference (reference in a config or in Python)."
    if _control_score(best)[0] > 0:
        note = f"The reference is {best!r}, since it is named like a control. {remedy}"
        return Reference(best, "named like a control", note)
    note = f"No condition is named like a control, so the reference is the first by name, {best!r}."
    return Reference(best, "first by name", f"{note} {remedy}")


def reference_first(conditions: Iterable[str], reference: str | None) -> list[str]:
    """Return the distinct conditions in their order, but with the reference in front."""
    return sorted(dict.fromkeys(map(str, conditions)), key=lambda name: name != reference)


def is_untreated(name: str) -> bool:
    """Return whether a name says that no treatment was given, rather than naming a genotype."""
    return _has(UNTREATED, name)


def controls_among(conditions: Iterable[str], reference: str | None) -> set[str]:
    """Return the untreated conditions, by name or as the user's reference. A wild type is none."""
    return {
        name
        for name in conditions
        if (_control_score(name)[0] and _has(f"{UNTREATED}|{HINTS}", name))
        or (name == reference and not _has(f"{WILD_TYPE}|{STRAINS}", name))
    }


def _control_score(name: str) -> tuple[float, int]:
    """'WT_mock' beats 'WT_drug' and 'KO_mock', and 'WT' beats 'WT_drug'."""
    score = _has(WILD_TYPE, name) + _has(UNTREATED, name) + _has(f"{HINTS}|{STRAINS}", name) / 2
    if re.search(r"(?<![a-z])pos(itive)?(?![a-z])", name, re.I):
        score = 0
    return score, -len(re.findall(r"[^\W_]+", name)) if score else 0


def _has(pattern: str, name: str) -> bool:
    plain = re.sub(r"[\W_]+", " ", name).strip()
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[a-z]{3})", " ", plain)
    word = rf"(?<![a-z])(?:{pattern})(?![a-z])"
    return any(re.search(word, text, re.I) for text in (plain, parted))


def _natural_key(name: str) -> tuple[list[str | float], str]:
    """So that 5uM comes before 10uM."""
    parts = re.split(r"(\d+(?:\.\d+)?)", name.casefold())
    return [float(part) if index % 2 else part for index, part in enumerate(parts)], name
