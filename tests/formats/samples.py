"""A small, sound file of each kind that has no test module of its own to keep it."""

import io
import zipfile

BPP = "3\n10\n6\n4\n5\n"
CSP = "2\n10\n6 2\n4 3\n"
ORLIB = "3 2 17\n10 7 5\n4 3 2\n1 2.5 3\n9 4\n"
KPCG = "param n := 3;\nparam c := 9;\nparam : V : p w :=\n0 10 4\n1 7 3\n2 5 2\n;\n\nset E :=\n0 1\n1 2\n;\n"
PATTERSON = "3 1\n4\n0 0 1 2\n5 3 1 3\n0 0 0\n"
PSPLIB = """\
********
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          1           2
   2        1          1           3
   3        1          0
********
REQUESTS/DURATIONS:
jobnr. mode duration  R 1
--------
  1      1     0       0
  2      1     5       3
  3      1     0       0
********
RESOURCEAVAILABILITIES:
  R 1
    4
********
"""
HTML = (
    '<html><table><tr><th colspan="2">name</th><th>value</th><th>weight</th></tr>\n'
    "<tr><td>a<br>b</td><td></td><td>10</td><td>4</td></tr>\n"
    "<tr><td>c &amp; d</td><td></td><td>7</td><td>3</td></tr></table></html>"
)


def zipped(parts):
    """An archive of these texts or bytes, by name, which is the same whenever it is made."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def unzipped(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return {name: archive.read(name) for name in archive.namelist()}


def _text(text):
    return f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>'


def _number(number, kind="float", more=""):
    return f'<table:table-cell office:value-type="{kind}" office:value="{number}" {more}/>'


def _row(*cells, more=""):
    return f"<table:table-row {more}>{''.join(cells)}</table:table-row>"


_EMPTY = '<table:table-cell table:number-columns-repeated="2"/>'
_EUROS = 'office:currency="EUR"'
_HOUR = '<table:table-cell office:value-type="time" office:time-value="PT01H00M00S"/>'
_TRIP = [
    _row(_text("name"), _text("value"), _text("weight"), _text("remark")),
    _row(_text("tent"), _number(10, "currency", _EUROS), _number(4.5), _HOUR, _EMPTY),
    _row(
        _text("stove"),
        _number(7, "currency", _EUROS),
        _number(3),
        _number(0.5, "percentage"),
        more='table:visibility="collapse"',
    ),
    _row(
        _text("both"),
        _number(17, more='table:formula="of:=SUM([.B2:.B3])"'),
        _number(7.5, more='table:formula="of:=[.C2]+[.C3]"'),
        '<table:table-cell table:formula="of:=1+1"/>',
    ),
    _row(_EMPTY, more='table:number-rows-repeated="3"'),
]
_NAMESPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text", "style")
)
ODS_PARTS = {
    "mimetype": b"application/vnd.oasis.opendocument.spreadsheet",
    "META-INF/manifest.xml": b'<manifest xmlns="urn:oasis:names:tc:opendocument:xmlns:manifest:1.0"/>',
    "content.xml": (
        f"<office:document-content {_NAMESPACES}><office:automatic-styles>"
        '<style:style style:name="away"><style:table-properties table:display="false"/></style:style>'
        "</office:automatic-styles><office:body><office:spreadsheet>"
        f'<table:table table:name="old" table:style-name="away">{"".join(_TRIP[:2])}</table:table>'
        f'<table:table table:name="trip">{"".join(_TRIP)}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    ).encode(),
}
"""A hidden sheet, and one with money, a hidden row, a row of sums, and a formula never calculated."""
