"""From a file to its instances. The format is told by the content, and never by the name."""

import os
from dataclasses import replace
from decimal import localcontext
from pathlib import PurePath

from tupik.formats import (
    bpplib,
    constrained,
    counted,
    delimited,
    html_text,
    json_text,
    pabulib,
    pisinger,
    projects,
)
from tupik.formats.decoding import decode
from tupik.formats.source import STANDARD_INPUT, read_bytes
from tupik.model.decimals import EXACT
from tupik.model.errors import InputError
from tupik.tables.interpret import interpret
from tupik.tables.loaded import Loaded
from tupik.tables.options import FORMATS, Need, ReadOptions
from tupik.tables.table import Table, quoted


def load(path: str | os.PathLike[str], options: ReadOptions, need: Need) -> list[Loaded]:
    """Every instance in a file, with what a command needs to explain it and to write its rows back."""
    with localcontext(EXACT):
        return _load(os.fspath(path), options, need)


def tables_in(path: str, options: ReadOptions, need: Need) -> list[Table]:
    """The cells of each instance, before any is taken for a number."""
    file = "standard input" if path == STANDARD_INPUT else path
    if options.format is not None:
        options = replace(options, format=options.format.lower())
        if options.format not in FORMATS:
            raise InputError(
                f"--format must be one of {', '.join(FORMATS)}, not {quoted(str(options.format))}"
            )
    tables = _tables(read_bytes(path, file), file, options, need)
    if not tables:
        raise InputError(f"{file}: the file holds no instance")
    return tables


def _load(path: str, options: ReadOptions, need: Need) -> list[Loaded]:
    tables = tables_in(path, options, need)
    stem = "stdin" if path == STANDARD_INPUT else PurePath(path.removesuffix(".gz")).stem
    return [
        interpret(table, path, stem if len(tables) == 1 else f"{stem}_{number}", options, need)
        for number, table in enumerate(tables, 1)
    ]


def _tables(data: bytes, file: str, options: ReadOptions, need: Need) -> list[Table]:
    if options.format in ("xlsx", "xls", "ods") or data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from tupik.formats import workbook  # its libraries are slow to import

        return workbook.parse(data, file, options, need)
    text, notes = decode(data, options.encoding, file)
    if not text or text.isspace():
        raise InputError(f"{file}: the file is empty")
    tables = _parse(text, file, options.format or _detect(text, file, options, need), options, need)
    for table in tables[:1]:
        table.notes[:0] = notes
    return tables


def _detect(text: str, file: str, options: ReadOptions, need: Need) -> str:
    if options.job == "schedule" and (format := projects.detect(text, file)):
        return format
    for format, detect in (
        ("json", json_text.detect),
        ("html", html_text.detect),
        ("kpcg", constrained.has_conflicts),
        ("orlib", lambda text: not options.columns and constrained.is_multidimensional(text)),
        ("pabulib", pabulib.detect),
        ("pisinger", pisinger.detect),
    ):
        if detect(text):
            return format
    is_table = options.separator or options.job in ("pack", "schedule")
    return (not is_table and counted.detect(text, file, options, need)) or "csv"


def _parse(text: str, file: str, format: str, options: ReadOptions, need: Need) -> list[Table]:
    if format in ("json", "jsonl"):
        return json_text.parse(text, file, options.columns)
    if format == "html":
        return html_text.parse(text, file, options)
    if format in bpplib.FORMATS:
        return bpplib.parse(text, file, format)
    if format in projects.FORMATS:
        return projects.parse(text, file, format)
    if format == "orlib":
        return constrained.parse_multidimensional(text, file)
    if format == "kpcg":
        return constrained.parse_conflicts(text, file)
    if format == "pabulib":
        return pabulib.parse(text, file)
    if format == "pisinger":
        return pisinger.parse(text, file)
    if format in counted.FORMATS:
        return counted.parse(text, file, format)
    return delimited.parse(text, file, options, need)
