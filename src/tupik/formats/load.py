"""From a file to its instances. The format is told by the content, and but for `.rcp` never by the name."""

from collections.abc import Callable
from dataclasses import replace
from decimal import localcontext
from pathlib import PurePath

from tupik.formats import (
    bpplib,
    counted,
    delimited,
    gantt_project,
    html_text,
    json_text,
    kpcg,
    ms_project,
    orlib,
    pabulib,
    pisinger,
    projects,
    xml_text,
)
from tupik.formats.decoding import decode
from tupik.formats.document import Document
from tupik.formats.source import OLD_EXCEL, STANDARD_INPUT, ZIP, File
from tupik.model.decimals import EXACT
from tupik.model.errors import InputError, refusal
from tupik.model.notes import setting
from tupik.tables.interpret import interpret
from tupik.tables.loaded import Loaded
from tupik.tables.options import FORMATS, ReadOptions
from tupik.tables.roles import Benchmarks, Roles
from tupik.tables.table import Table, quoted

WORKBOOK_FORMATS = ("xlsx", "xls", "ods")

PARSERS: dict[str, Callable[[Document], list[Table]]] = {
    "csv": delimited.parse,
    "tsv": delimited.parse,
    "html": html_text.parse,
    "json": json_text.parse,
    "jsonl": json_text.parse,
    "pisinger": pisinger.parse,
    "jooken": counted.parse_jooken,
    "kplib": counted.parse_kplib,
    "coursera": counted.parse_coursera,
    "unicauca": counted.parse_coursera,
    "pabulib": pabulib.parse,
    "orlib": orlib.parse,
    "kpcg": kpcg.parse,
    "bpp": bpplib.parse,
    "csp": bpplib.parse,
    "bpplib": bpplib.parse,
    "psplib": projects.parse_psplib,
    "patterson": projects.parse_patterson,
    "msproject": ms_project.parse,
    "gan": gantt_project.parse,
}
"""The parser of each format that is text."""

_DETECTORS: dict[str, Callable[[Document], bool]] = {
    "json": json_text.detect,
    "html": html_text.detect,
    "kpcg": kpcg.detect,
    "orlib": orlib.detect,
    "pabulib": pabulib.detect,
    "pisinger": pisinger.detect,
}
"""The formats that any job takes a file for, unasked. The first that fits is the file's."""


def load(file: File, options: ReadOptions, roles: Roles) -> list[Loaded]:
    """Every instance in a file, with what a job needs to explain it and to write its rows back."""
    return interpreted(file, tables_in(file, options, roles), options, roles)


def tables_in(file: File, options: ReadOptions, roles: Roles) -> list[Table]:
    """The cells of each instance, before any is taken for a number."""
    tables = unedited_tables(file, options, roles)
    return [amended(tables[0], file, options)] if len(tables) == 1 else tables


def amended(table: Table, file: File, options: ReadOptions) -> Table:
    """With the file's edits, and without the rows to skip that its parser has not seen to."""
    if file.edits is not None:
        table = file.edits.applied_to(table)
    skipped = set(options.skip_rows or ())
    if skipped and not skipped.isdisjoint(table.lines):
        if table.rules:
            raise table.file_error("the file has rules on its rows, so it takes no " + setting("skip-row"))
        table = replace(table, omitted=dict(table.omitted))
        table.leave_out_as_asked(skipped)
    return table


def unedited_tables(file: File, options: ReadOptions, roles: Roles) -> list[Table]:
    if file.edits is not None and options.skip_rows:
        options = replace(options, skip_rows=set(options.skip_rows) - file.edits.added)
    if options.format is not None:
        options = replace(options, format=_known_format(options.format))
    with localcontext(EXACT):
        if options.format in WORKBOOK_FORMATS or file.data.startswith((ZIP, OLD_EXCEL)):
            from tupik.formats import workbook  # its libraries are slow to import

            return [workbook.parse(file, options, roles)]
        return _tables_in_text(file, options, roles)


def interpreted(file: File, tables: list[Table], options: ReadOptions, roles: Roles) -> list[Loaded]:
    """The instances in a file's tables. Rows that are no items are removed from the tables."""
    stem = "stdin" if file.path == STANDARD_INPUT else PurePath(file.path.removesuffix(".gz")).stem
    instances = []
    with localcontext(EXACT):
        for number, table in enumerate(tables, 1):
            name = stem if len(tables) == 1 else f"{stem}_{number}"
            instances.append(interpret(table, file.path, name, options, roles))
    return instances


def _known_format(asked: str) -> str:
    format = asked.lower()
    if format not in FORMATS:
        raise InputError(setting("format") + f" must be one of {', '.join(FORMATS)}, not {quoted(format)}")
    return format


def _tables_in_text(file: File, options: ReadOptions, roles: Roles) -> list[Table]:
    text, notes = decode(file.data, options.encoding, file.name)
    if not text or text.isspace():
        raise refusal(file.name, "the file is empty")
    document = Document(text, file.name, options, roles)
    format = options.format or _detected_format(document)
    tables = PARSERS[format](document._replace(format=format))
    if not tables:
        raise refusal(file.name, "the file holds no instance")
    tables[0].notes[:0] = notes  # they are about the whole file, so they are told once, and first
    return tables


def _detected_format(document: Document) -> str:
    benchmarks = document.roles.benchmarks
    if benchmarks is Benchmarks.PROJECTS:
        project_format = projects.format_of(document) or xml_text.planner_of(document)
        if project_format:
            return project_format
    for format, detect in _DETECTORS.items():
        if detect(document):
            return format
    xml_text.check_is_none(document)
    if benchmarks is Benchmarks.KNAPSACKS and not document.options.separator:
        return counted.format_of(document) or "csv"
    return "csv"
