"""Check a config against the workflow's schema, and say what to change."""

from collections.abc import Mapping
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError
from jsonschema.exceptions import best_match

from tempoclust.errors import InputError
from tempoclust.phrases import suggestion
from tempoclust.pipeline.paths import HOME

SCHEMA = HOME / "workflow/schemas/config.schema.yaml"


def validate(config: Mapping[str, Any]) -> None:
    """Raise InputError with the place and the remedy if the config breaks the schema."""
    validator = Draft202012Validator(yaml.safe_load(SCHEMA.read_text(encoding="utf-8")))
    errors = list(validator.iter_errors(config))
    # A mistyped key also makes a required one missing, and is the more useful thing to hear.
    error = best_match([e for e in errors if e.validator == "additionalProperties"] or errors)
    if error is not None:
        place = ".".join(map(str, error.absolute_path))
        raise InputError(f"config{place and ', at '}{place}: {_explain(error)}")


def check_like(given: Any, shipped: Any, place: str = "") -> None:
    """Raise InputError unless `given` only replaces values of `shipped`, in kind."""
    kinds = (int, float) if isinstance(shipped, float) else type(shipped)
    if not isinstance(given, kinds) or given == []:
        raise InputError(f"config, at {place}: {given!r} should be like {shipped!r}.")
    for key, value in given.items() if isinstance(given, dict) else ():
        if key not in shipped:
            raise InputError(
                f"config, at {place}: {key!r} is not a known key. {suggestion(key, shipped)}"
            )
        check_like(value, shipped[key], f"{place}.{key}".lstrip("."))
    for item in given if isinstance(given, list) else ():
        check_like(item, shipped[0], place)


def _explain(error: ValidationError) -> str:
    schema: Any = error.schema
    if error.validator == "additionalProperties":
        keys: Any = error.instance
        unknown = next(key for key in keys if key not in schema["properties"])
        return f"{unknown!r} is not a known key. {suggestion(unknown, schema['properties'])}"
    if error.validator == "enum":
        return f"{error.instance!r} is not allowed. {suggestion(error.instance, schema['enum'])}"
    if error.validator in ("not", "pattern"):
        return f"{error.instance!r} is not allowed. {schema['description']}"
    return f"{error.message}. {schema.get('description', 'See config/README.md.')}"
