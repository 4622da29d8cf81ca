"""What the functions that test every gene share: preparing the data, and raising warnings."""

import warnings
from collections.abc import Mapping
from typing import Any

from tempoclust.errors import InputError
from tempoclust.methods.base import require_time_course
from tempoclust.phrases import suggestion
from tempoclust.preprocessing.core import Options, Preparation, as_names, run_steps
from tempoclust.preprocessing.screening import are_z_scores
from tempoclust.preprocessing.unchanged_genes import anchor_warnings
from tempoclust.stats.fold_threshold import check_min_fold
from tempoclust.timecourse import TimeCourse

SETTINGS = ("values", "normalise", "min_count", "min_observed", "keep_failed", "log_base")
NAMES = ("drop_samples", "control_genes")


def prepare_for_tests(
    data: TimeCourse, fdr: float, min_fold: float, settings: Mapping[str, Any]
) -> Preparation:
    """Check the settings, and return the data on the log scale, without the filter for change."""
    check_min_fold(min_fold)
    for name in settings:
        if name not in SETTINGS + NAMES:
            raise InputError(f"There is no setting {name!r}. {suggestion(name, SETTINGS + NAMES)}")
    if are_z_scores(require_time_course(data)) or data.is_levelled:
        raise InputError(
            "These values are z-scores, or were prepared for clustering with a period, so the "
            "sizes of their changes are lost. Give the data as read, as from tc.read."
        )
    names = {key: as_names(settings.get(key)) for key in NAMES}
    return run_steps(data, Options(filter="none", fdr=fdr, **{**settings, **names}))


def warn_of(prepared: Preparation, record: Mapping[str, Any], kind: str) -> None:
    """Raise each warning of the preparation and of the tests once, at the user's call.

    `kind` is the kind of change that was tested, for which the normalisation matters.
    """
    doubts = anchor_warnings(prepared.estimates, kind)
    for warning in dict.fromkeys([*prepared.cautions, *doubts, *record["warnings"]]):
        warnings.warn(warning, stacklevel=3)
