"""Prepare the data for the functions that test every gene."""

from collections.abc import Mapping
from typing import Any

from tempoclust.errors import InputError
from tempoclust.methods.base import require_time_course
from tempoclust.phrases import suggestion
from tempoclust.preprocessing.core import Preparation, python_settings, run_steps
from tempoclust.preprocessing.screening import are_z_scores
from tempoclust.settings import names_of
from tempoclust.stats.fold_threshold import check_min_fold
from tempoclust.timecourse import TimeCourse

_OF_THE_FILTER = ("filter", "top", "period", "keep_genes")
PASSED_ON = [name for name in names_of("preparation") if name not in _OF_THE_FILTER]


def prepare_for_tests(data: TimeCourse, passed_on: Mapping[str, Any], **own: Any) -> Preparation:
    """Check the settings, and return the data on the log scale, without the filter for change."""
    check_min_fold(own["min_fold"])
    for name in passed_on.keys() - PASSED_ON:
        raise InputError(f"There is no setting {name!r}. {suggestion(name, PASSED_ON)}")
    if are_z_scores(require_time_course(data)) or data.is_levelled:
        raise InputError(
            "These values are z-scores, or were prepared for clustering with a period, so the "
            "sizes of their changes are lost. Give the data as read, as from tc.read."
        )
    return run_steps(data, python_settings({**passed_on, **own, "filter": "none"}))
