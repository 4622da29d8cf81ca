"""How the workflow was called: as a module or not, and for which targets."""

from typing import Any


def owns_default_target(workflow: Any) -> bool:
    """Return False in a module whose user has a rule already. Ask before our first rule."""
    return workflow.modifier.namespace is None or workflow.default_target is None


def has_prefix(workflow: Any) -> bool:
    """Return whether we are a module with `prefix:`."""
    return bool(workflow.modifier.path_modifier.prefix)


def requested_targets(workflow: Any) -> list[str]:
    """Return the targets on the command line. They are not known until the jobs are planned."""
    settings = workflow.dag_settings
    return [] if settings is None else [str(target) for target in settings.targets]
