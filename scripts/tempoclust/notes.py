"""What the product tells its user on the way, and how it names a setting in a remedy."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Interface = Literal["command", "config", "python"]
# A step was taken. A note is worth knowing. A warning casts doubt on the results, and a caution is
# one that Python's functions raise too.
Severity = Literal["step", "note", "warning", "caution"]
WARNINGS: tuple[Severity, ...] = ("warning", "caution")

_interface: Interface = "python"


@dataclass(frozen=True)
class Note:
    """A sentence for the user. Code goes by `code`, such as "failed-sample", never by the words."""

    code: str
    text: str
    remedy: str = ""
    severity: Severity = "note"

    def __str__(self) -> str:
        return f"{self.text} {self.remedy}".rstrip()


def sentences(notes: Iterable[Note], *severities: Severity) -> list[str]:
    """Return the notes of these severities, or all, as text and each once."""
    chosen = (note for note in notes if not severities or note.severity in severities)
    return list(dict.fromkeys(map(str, chosen)))


def speak_for(interface: Interface) -> None:
    """Spell settings as this interface takes them, from now on."""
    global _interface
    _interface = interface


def setting(name: str, value: object = None) -> str:
    """Return a setting as the user would write it: --min-fold 2, min_fold: 2 or min_fold=2."""
    if _interface == "python":
        return f"{name}=" + ("" if value is None else repr(value))
    if _interface == "config":
        return name if value is None else f"{name}: {'true' if value is True else value}"
    flag = "--k" if name == "n_clusters" else f"--{name.replace('_', '-')}"
    return flag if value in (None, True) else f"{flag} {value}"
