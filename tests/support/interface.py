"""What a release promises, in a form that can be stored and compared.

tests/release/record.py runs this against a release, so it uses the public interface alone.
"""

import inspect
import json
import re

import yaml


def parameters(function):
    """Each parameter's position (None if it is keyword-only) and default."""
    try:
        listed = inspect.signature(function).parameters.values()
    except ValueError:  # An exception class.
        return {}
    return {
        one.name: {
            "position": index if one.kind is one.POSITIONAL_OR_KEYWORD else None,
            "default": "required" if one.default is one.empty else repr(one.default),
        }
        for index, one in enumerate(listed)
    }


def python_interface(package):
    found = {}
    for name in package.__all__:
        exported = getattr(package, name)
        if inspect.ismodule(exported):
            found |= {f"{name}.{key}": one for key, one in python_interface(exported).items()}
            continue
        found[name] = parameters(exported)
        for method in (
            "fit",
            "fit_predict",
            "predict",
            "curves",
            "gene_curves",
            "new_gene_curves",
            "take",
        ):
            if hasattr(exported, method):
                found[f"{name}.{method}"] = parameters(getattr(exported, method))
    return found


def members(*instances):
    """By class, the attributes and methods without an underscore."""
    return {
        type(one).__name__: [name for name in dir(one) if not name.startswith("_")]
        for one in instances
    }


def flags(commands):
    """By command, each flag with its choices."""
    return {
        name: {
            flag: list(getattr(option.type, "choices", ()))
            for option in command.params
            for flag in option.opts
        }
        for name, command in commands.commands.items()
    }


def config_keys(root):
    def keys(content, path):
        for key, value in content.items() if isinstance(content, dict) else ():
            yield f"{path}.{key}"
            yield from keys(value, f"{path}.{key}")

    schema = yaml.safe_load((root / "workflow/schemas/config.schema.yaml").read_text())
    found = list(keys(yaml.safe_load((root / "config/papers.yaml").read_text()), "config"))
    for name, block in {"config": schema, **schema["$defs"]}.items():
        for key, value in block.get("properties", {}).items():
            found += [f"{name}.{key}", *(f"{name}.{key}={one}" for one in value.get("enum", ()))]
    return sorted(set(found))


def rule_names(listing):
    return sorted(re.findall(r"^\w+", listing, re.M))


def files(folder):
    """By path: a table's columns, the keys of a JSON file to two levels, or nothing."""
    found = {}
    for path in sorted(filter(lambda path: path.is_file(), folder.rglob("*"))):
        name = path.relative_to(folder).as_posix()
        if name.startswith((".", "downloads")):
            continue
        found[name] = []
        if path.suffix == ".tsv":
            found[name] = path.read_text().partition("\n")[0].split("\t")
        elif path.suffix == ".json":
            content = json.loads(path.read_text())
            inner = {key: value for key, value in content.items() if isinstance(value, dict)}
            found[name] = [*content, *(f"{key}.{name}" for key in inner for name in inner[key])]
    return found
