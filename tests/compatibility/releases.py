"""The releases' records, which `record.py` makes."""

import json
from pathlib import Path

import pytest

FOLDERS = {
    folder.name.removeprefix("release_").replace("_", "."): folder
    for folder in sorted(Path(__file__).parent.glob("release_*"))
}
RECORDS = {
    release: json.loads((folder / "interface.json").read_text()) for release, folder in FOLDERS.items()
}

_KINDS = {"boolean": bool, "text": str, "number": int | float, "null": object}


def entries(section):
    """A test case for each name and its record, in this section of every release."""
    return [
        pytest.param(name, released, id=f"{release} {name}")
        for release, record in RECORDS.items()
        for name, released in record.get(section, {}).items()
    ]


def members(section):
    """What any release has listed in this section."""
    return sorted({member for record in RECORDS.values() for member in record[section]})


def has_shape(found, shape):
    """Whether a JSON value has at least the recorded fields, each of the recorded kind."""
    if isinstance(shape, dict):
        return all(key in found and has_shape(found[key], inner) for key, inner in shape.items())
    if isinstance(shape, list):
        return isinstance(found, list) and all(has_shape(found[0], inner) for inner in shape)
    return isinstance(found, _KINDS[shape])
