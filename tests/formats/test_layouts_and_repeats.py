"""OR-Library's two layouts, what ODS repeats, and XML."""

import pytest

from tests.formats import samples
from tupik.tables import roles

SECOND_LAYOUT = "2 4\n10 20 30 40\n5 6\n1 2 3 4\n4 3 2 1\n50\n"
FIRST_LAYOUT = "4 2 50\n10 20 30 40\n1 2 3 4\n4 3 2 1\n5 6\n"


@pytest.mark.parametrize(
    ("text", "format"),
    [
        (FIRST_LAYOUT, None),
        (SECOND_LAYOUT, None),
        (SECOND_LAYOUT, "orlib"),
        (f"1\n{SECOND_LAYOUT}", "orlib"),
        (" ".join(SECOND_LAYOUT.split()), "orlib"),
        ("\n".join(FIRST_LAYOUT.split()), "orlib"),
    ],
)
def test_both_layouts_are_read(loaded, text, format):
    instance = loaded(text, format=format).instance
    assert (instance.values, instance.weights, instance.capacity) == ([10, 20, 30, 40], [1, 2, 3, 4], 5)
    (rule,) = instance.rules
    assert rule.at_most == 6


def test_numbers_that_fit_both_layouts_are_refused_until_lines_part_them(refusal, items):
    assert "both" in refusal("2 2 9 9 9 5 5 4 4 5 9", format="orlib")
    assert items("2 2 9\n9 9\n5 5\n4 4\n5 9\n", format="orlib") == ([9, 9], [5, 5], 5)
    assert items("2 2\n9 9\n9 5\n5 4\n4 5\n9\n", format="orlib") == ([9, 9], [5, 4], 9)


def ods(*rows):
    """A workbook of one sheet, with these cells behind each row's name."""
    header = samples._row(*map(samples._text, ["name", "value", "weight"]))
    body = "".join(samples._row(samples._text("part"), *cells, more=more) for more, *cells in rows)
    content = (
        f"<office:document-content {samples._NAMESPACES}><office:body><office:spreadsheet>"
        f'<table:table table:name="one">{header}{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    return samples.zipped(samples.ODS_PARTS | {"content.xml": content})


def test_a_repeated_cell_keeps_its_format(loaded):
    euros = samples._number(5, "currency", 'office:currency="EUR" table:number-columns-repeated="2"')
    table = loaded(ods(('table:number-rows-repeated="2"', euros)), capacity="9").table
    assert [cell.format for row in table.rows for cell in row[1:]] == ["[$EUR]General"] * 4


def test_durations_of_a_day_or_more(loaded):
    texts = "PT26H30M00S", "P1DT2H", "PT01H00M00S", "PT1H30M"
    cell = '<table:table-cell office:value-type="time" office:time-value="{}"/>'
    data = ods(*[("", samples._number(1), cell.format(text)) for text in texts])
    assert loaded(data, capacity="30 h").instance.weights == [95_400, 93_600, 3600, 5400]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (
            '<?xml version="1.0"?>\n<Project xmlns="http://schemas.microsoft.com/project">\n</Project>',
            "MS Project",
        ),
        (
            '<?xml version="1.0"?>\n<project name="a">\n<tasks>\n<task id="0"/>\n</tasks></project>',
            "GanttProject",
        ),
        (
            '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"/>',
            "Excel 2003",
        ),
        ("<parts>\n<part>1 2</part>\n</parts>\n", "an XML file"),
    ],
)
def test_xml_is_called_what_it_is(refusal, text, kind):
    message = refusal(text, roles.AMOUNTS)
    assert kind in message
    assert "CSV" in message
    assert "--" not in message


def test_what_only_starts_like_xml_is_read(items, amounts):
    assert amounts("<name>,amount\na,4\nb,7\n") == [4, 7]
    assert items(f'<?xml version="1.0"?>\n{samples.HTML}', capacity="5") == ([10, 7], [4, 3], 5)
