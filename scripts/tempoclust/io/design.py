"""The design of an experiment, wherever it was read."""

from dataclasses import dataclass, field


@dataclass
class Design:
    """Each list has one entry a sample. None stands for `TimeCourse`'s default."""

    samples: list[str]
    times: list[float]
    time_unit: str | None
    replicates: list[str] | None = None
    conditions: list[str] | None = None
    experiments: list[str] | None = None
    notes: list[str] = field(default_factory=list)
