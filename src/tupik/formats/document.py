"""What the parser of every text format is handed."""

from typing import NamedTuple

from tupik.tables.options import ReadOptions
from tupik.tables.roles import Roles


class Document(NamedTuple):
    """A file's text, with what the caller says about it and what the job wants of it."""

    text: str
    """Every line ends in a line feed alone, except perhaps the last."""
    source: str
    """What messages call the file."""
    options: ReadOptions
    roles: Roles
    format: str = ""
    """The one asked for or detected. It is empty during detection."""
