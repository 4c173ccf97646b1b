import gzip
import io
import tracemalloc
import zipfile

import pytest

from tupik.model import numbers
from tupik.tables import limits, roles


@pytest.mark.parametrize(
    ("cell", "fragment"),
    [("1e999999999", "exponent"), ("1e-1001", "exponent"), ("1" * 1001, "digits"), ("1" * 200_000, "limit")],
    ids=lambda text: text[:12],
)
def test_huge_numbers(refusal, cell, fragment):
    message = refusal(f"amount\n1\n{cell}\n", roles.AMOUNTS)
    assert "line 3" in message
    assert fragment in message
    assert len(message) < 300


def test_the_solver_takes_whatever_exponent_a_file_may_have():
    assert limits.MAX_EXPONENT <= numbers.MAX_EXPONENT


def zipped(data):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", data)
    return stream.getvalue()


@pytest.mark.parametrize("pack", [bytes, gzip.compress, zipped])
def test_an_oversize_file_is_refused_in_little_memory(refusal, monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_BYTES", 2**24)
    data = pack(b"1" * (2**24 + 1))
    tracemalloc.start()
    message = refusal(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "limit of 16,777,216 bytes" in message
    assert peak < 2**23


@pytest.mark.parametrize("text", ["1\n" * 11, "1\r" * 11, str([1] * 11), "1;" * 12])
def test_too_many_items(refusal, monkeypatch, text):
    monkeypatch.setattr(limits, "MAX_ITEMS", 10)
    assert "limit of 10" in refusal(text, roles.AMOUNTS)
