"""Call a function that a registry names, so that the Snakefile need not import it."""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def named_function(package: str, name: str) -> Callable[..., Any]:
    """`name` is module:function, within the package."""
    module, function = name.split(":")
    return getattr(import_module(f"{package}.{module}"), function)
