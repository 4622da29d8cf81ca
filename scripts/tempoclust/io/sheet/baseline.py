"""A start that several conditions share."""

import re
from collections import defaultdict

from tempoclust.errors import InputError
from tempoclust.io.sheet.model import Design
from tempoclust.phrases import listing
from tempoclust.timecourse import ONLY_CONDITION

UNTREATED = re.compile(
    r"(?<![a-z])(all|none|no|na|control|ctrl?|ctl|mock|vehicle|naive|base(line)?|basal|start|initial"
    r"|pre|sham|unstim|(?-i:UT|NT)|before|reference|ref|zero|un[a-z]+ed|^t?0)(?![a-z\d])",
    re.I,
)

Borrowers = dict[str, list[str]]  # By a condition that has the start, those that get a copy of it.


def share_start(design: Design, asked: bool, source: str) -> Borrowers:
    """Give a first time that some conditions lack to them too, if it is untreated or `asked`.

    Returns the copies that are needed, as a time course can only label a start that all share.
    """
    times, first = design.times_by_condition(), min(design.times)
    starters = sorted(condition for condition in times if first in times[condition])
    lacking = sorted(times.keys() - set(starters))
    if not lacking or ONLY_CONDITION in starters:
        if asked and not lacking:
            design.notes.append(f"Every condition has time {first:g}, so no start was shared.")
        return {}
    groups = {starters[0]: lacking} if len(starters) == 1 else _groups(starters, lacking)
    untreated = all(
        times[starter] == {first} and _is_untreated(starter, followers, len(groups) > 1)
        for starter, followers in groups.items()
    )
    if not groups and asked:
        raise InputError(
            f"{source}: {listing(starters)} each have time {first:g}, so it is not clear which "
            f"start {listing(lacking)} should share. In a sample sheet, give the shared samples "
            f"the condition {ONLY_CONDITION!r}."
        )
    if groups and not (asked or untreated) and ONLY_CONDITION not in times:
        design.notes.append(
            f"Only {listing(starters)} {'has' if len(starters) == 1 else 'have'} time {first:g}. "
            "If the other conditions start from those samples too, add --shared-start."
        )
    if not groups or not (asked or untreated):
        return {}
    if len(starters) == 1:
        _share_with_all(design, starters[0], lacking)
        return {}
    return _share_within_groups(design, groups)


def copy_start(design: Design, borrowers: Borrowers) -> tuple[list[int], Design]:
    """Return the column behind each sample, and the design, with the borrowed starts copied."""
    first, times = min(design.times), design.times_by_condition()
    columns: list[int] = []
    labels: list[tuple[str, str]] = []
    for column, (_, condition, time) in enumerate(design.points()):
        conditions, sample = [condition], design.samples[column]
        if time == first and condition in borrowers:
            has_series = len(times[condition]) > 1
            conditions = (conditions if has_series else []) + borrowers[condition]
        columns += [column] * len(conditions)
        labels.append((sample, conditions[0]))
        labels += [(f"{sample} ({other})", other) for other in conditions[1:]]
    samples, conditions = map(list, zip(*labels, strict=True))
    return columns, design.take(columns).changed(samples=samples, conditions=conditions)


def _levels(condition: str) -> set[str]:
    return set(condition.split("_"))


def _groups(starters: list[str], lacking: list[str]) -> Borrowers:
    """Each condition without a start goes to the one starter with most of its factors' levels."""
    groups = defaultdict(list)
    for condition in lacking:
        shared = {starter: len(_levels(starter) & _levels(condition)) for starter in starters}
        nearest = [starter for starter in starters if shared[starter] == max(shared.values())]
        if len(nearest) > 1:
            return {}
        groups[nearest[0]].append(condition)
    return dict(groups)


def _is_untreated(starter: str, followers: list[str], in_groups: bool) -> bool:
    if not in_groups:
        return bool(UNTREATED.search(starter))
    treatment = _levels(starter).difference(*map(_levels, followers))
    return not treatment or any(map(UNTREATED.search, treatment))


def _share_with_all(design: Design, starter: str, lacking: list[str]) -> None:
    times = design.times_by_condition()
    next_start = min(min(times[condition]) for condition in lacking)
    # Times up to 0 come before the treatment, so they are as shared as the first.
    early = {t for t in times[starter] if t == min(times[starter]) or (t <= 0 and t < next_start)}
    label = lacking[0] if len(lacking) == 1 and early == times[starter] else ONLY_CONDITION
    design.conditions = [label if time in early else name for _, name, time in design.points()]
    if set(design.conditions) == {"none"}:  # Only the control had a name.
        design.conditions = None
    names = sorted(s for s, time in zip(design.samples, design.times, strict=True) if time in early)
    design.notes.append(f"Time {max(early):g} is shared by all conditions: {listing(names)}.")


def _share_within_groups(design: Design, groups: Borrowers) -> Borrowers:
    times, first = design.times_by_condition(), min(design.times)
    shares = "; ".join(f"{starter!r} with {listing(rest)}" for starter, rest in groups.items())
    note = f"Time {first:g} is shared within each group: {shares}."
    if any(len(rest) > 1 or len(times[starter]) > 1 for starter, rest in groups.items()):
        design.notes.append(f"{note} Each of these conditions has a copy of those samples.")
        return groups
    renamed: dict[str, str] = {}
    for starter, (follower,) in groups.items():
        group = "_".join(level for level in follower.split("_") if level in _levels(starter))
        is_taken = group in renamed.values() or group in times.keys() - {starter}
        renamed[starter] = renamed[follower] = follower if is_taken else group
    design.conditions = [renamed.get(name, name) for _, name, _ in design.points()]
    design.notes.append(note)
    return {}
