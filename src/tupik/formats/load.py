"""From a file to its instances. The format is told by the content, and never by the name."""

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
from tupik.formats.source import STANDARD_INPUT, File
from tupik.model.decimals import EXACT
from tupik.model.errors import InputError
from tupik.model.notes import remark
from tupik.tables.interpret import interpret
from tupik.tables.loaded import Loaded
from tupik.tables.options import FORMATS, ReadOptions
from tupik.tables.roles import Benchmarks, Roles
from tupik.tables.table import Table, quoted


def load(file: File, options: ReadOptions, roles: Roles) -> list[Loaded]:
    """Every instance in a file, with what a job needs to explain it and to write its rows back."""
    return interpreted(file, tables_in(file, options, roles), options, roles)


def tables_in(file: File, options: ReadOptions, roles: Roles) -> list[Table]:
    """The cells of each instance, before any is taken for a number."""
    if options.format is not None:
        options = replace(options, format=options.format.lower())
        if options.format not in FORMATS:
            raise InputError(
                f"--format must be one of {', '.join(FORMATS)}, not {quoted(str(options.format))}"
            )
    with localcontext(EXACT):
        tables = _tables(file.data, file.name, options, roles)
    if not tables:
        raise InputError(f"{file.name}: the file holds no instance")
    return tables


def interpreted(file: File, tables: list[Table], options: ReadOptions, roles: Roles) -> list[Loaded]:
    """The instances in a file's tables. Rows that are no items are removed from the tables."""
    path = file.path
    stem = "stdin" if path == STANDARD_INPUT else PurePath(path.removesuffix(".gz")).stem
    with localcontext(EXACT):
        return [
            interpret(table, path, stem if len(tables) == 1 else f"{stem}_{number}", options, roles)
            for number, table in enumerate(tables, 1)
        ]


def _tables(data: bytes, file: str, options: ReadOptions, roles: Roles) -> list[Table]:
    if options.format in ("xlsx", "xls", "ods") or data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from tupik.formats import workbook  # its libraries are slow to import

        return workbook.parse(data, file, options, roles)
    text, notes = decode(data, options.encoding, file)
    if not text or text.isspace():
        raise InputError(f"{file}: the file is empty")
    tables = _parse(text, file, options.format or _detect(text, file, options, roles), options, roles)
    for table in tables[:1]:
        table.notes[:0] = map(remark, notes)
    return tables


def _detect(text: str, file: str, options: ReadOptions, roles: Roles) -> str:
    if roles.benchmarks is Benchmarks.PROJECTS and (format := projects.detect(text, file)):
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
    is_table = options.separator or roles.benchmarks is not Benchmarks.KNAPSACKS
    return (not is_table and counted.detect(text, file, options, roles)) or "csv"


def _parse(text: str, file: str, format: str, options: ReadOptions, roles: Roles) -> list[Table]:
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
    return delimited.parse(text, file, options, roles.need)
