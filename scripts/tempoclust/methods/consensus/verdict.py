"""What `Consensus` found, in words."""

from tempoclust.methods.consensus.choice import Answer, Choice
from tempoclust.methods.consensus.groups import Groups
from tempoclust.methods.consensus.stability import FEWEST_GENES
from tempoclust.phrases import counted

UNSTABLE, FIRM = 0.5, 0.75  # Stabilities.
JOINED = (
    "Some clusters consist of several components of the mixture, which run into each other, as "
    "they do if genes of one shape run earlier or later."
)


def structure_of(chosen: Answer, recommended: Answer) -> str:
    """Return "too few", "none", "unstable", "separated" or "continuum"."""
    if len(chosen.labels) < FEWEST_GENES:
        return "too few"
    if chosen.count == 1 or recommended.count == 1:
        return "none"
    if chosen is not recommended and chosen.stabilities.min() <= UNSTABLE:
        return "unstable"
    return "separated" if chosen.is_separated else "continuum"


def alternative_to(chosen: Answer, choice: Choice) -> Answer | None:
    """Return the recommendation if it was not taken, or else a firm coarser answer."""
    if len(chosen.labels) < FEWEST_GENES:
        return None
    if chosen is not choice.recommended:
        return choice.recommended if choice.recommended.count > 1 else None
    coarser = choice.coarser()
    return coarser if coarser and coarser.stabilities.min() > FIRM else None


def model_in_words(chosen: Answer) -> str:
    """Return what was fitted, to follow "by fitting" in a methods paragraph."""
    if not isinstance(chosen.model, Groups):
        return (
            "a Gaussian mixture to the shapes of the genes' courses, after partial whitening of "
            "their principal components and one mean-shift step"
        )
    if chosen.model.projection.with_levels:
        return "a mixture of t distributions to the genes' courses, levels included"
    return "a mixture of t distributions to the shapes of the genes' courses"


def verdict_in_words(chosen: Answer, recommended: Answer, replication: float | None) -> str:
    """Return the sentences that say how far to trust the clusters."""
    count, structure = chosen.count, structure_of(chosen, recommended)
    if structure == "too few":
        ending = (
            "They are left in one cluster"
            if count == 1
            else f"Take the {count} clusters as a sorting"
        )
        return (
            "The genes are too few to judge clusters, so "
            f"none is called stable. {ending}{'' if count == 1 else ', and not as a finding'}."
        )
    if count == 1 and recommended.count > 1:
        return "One cluster was asked for, so all genes are in it."
    if structure == "none":
        ending = "All genes are left in one cluster."
        if count > 1:
            ending = f"The {count} clusters that were asked for are arbitrary."
        return (
            "There is no stable structure: the genes form no distinct groups, and most of their "
            f"shapes differ by little more than noise. {ending}"
        )
    if structure == "unstable":
        return (
            f"The {count} clusters that were asked for do not all come back when the genes are "
            f"resampled: the weakest has a stability of {chosen.stabilities.min():.2f} of 1."
        )
    evidence = f"stability {chosen.stabilities.mean():.2f} of 1"
    if replication is not None:
        evidence = f"replication {replication:.0%}, {evidence}"
    if structure == "separated":
        close = int((~chosen.separated).sum())
        but = f" Only {close} of them run into a neighbour." if close else ""
        return f"The {count} clusters are well separated ({evidence}).{but}"
    return (
        f"The {count} clusters are useful cuts ({evidence}), but not well separated: "
        "the genes form a continuum, so those near a border could go either way."
    )


def offer(chosen: Answer, other: Answer) -> str:
    """Return the sentences that offer another number of clusters."""
    grain = "finer" if other.count > chosen.count else "coarser"
    return (
        f"A {grain} answer, {counted(other.count, 'cluster')}, holds with a stability of "
        f"{other.stabilities.mean():.2f}. To get it, set the number of clusters to {other.count} "
        f"(--k {other.count})."
    )
