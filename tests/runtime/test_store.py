"""Stored code is read only if it is whole, for this processor, and from a folder of the user's own."""

import os
import runpy

import numpy as np
import pytest

from tests.processes import empty_caches
from tupik.runtime.stored import processors, stamps, store

CODE = b"object code"
V3 = "cx16 sahf popcnt sse3 sse4.1 sse4.2 ssse3 avx avx2 bmi bmi2 f16c fma lzcnt movbe xsave"
V4 = "avx512f avx512bw avx512cd avx512dq avx512vl"

posix = pytest.mark.skipif(not hasattr(os, "geteuid"), reason="needs owners and modes")


@pytest.fixture
def stored(tmp_path, monkeypatch):
    for name, folder in empty_caches(tmp_path).items():
        monkeypatch.setenv(name, folder)
    store.keep("name", "level", CODE)
    assert store.read("name", "level") == CODE
    (file,) = tmp_path.rglob("*.code")
    return file


def test_any_changed_byte_is_noticed(stored):
    whole = stored.read_bytes()
    for place in range(len(whole)):
        for damaged in whole[:place], whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :]:
            stored.write_bytes(damaged)
            assert store.read("name", "level") is None


def test_code_cannot_pass_for_that_of_another_processor(stored):
    stored.rename(stored.with_name("name.plain.code"))
    assert store.read("name", "plain") is None


@posix
@pytest.mark.parametrize("mode", [0o775, 0o757])
def test_what_others_can_write_is_not_read(stored, mode):
    for path in stored, stored.parent:
        path.chmod(mode)
        assert store.read("name", "level") is None
        path.chmod(0o755)


@posix
def test_a_folder_that_others_can_write_gets_no_code(stored, tmp_path):
    stored.parent.chmod(0o777)
    store.keep("other", "level", CODE)
    assert [file.parent.parent.name for file in tmp_path.rglob("other.*")] == ["home"]


@pytest.mark.skipif(not hasattr(os, "geteuid") or os.geteuid() != 0, reason="only root can give a file away")
def test_what_another_user_owns_is_not_read(stored):
    for path in stored, stored.parent:
        os.chown(path, 12345, -1)
        assert store.read("name", "level") is None
        os.chown(path, 0, -1)


@posix
def test_a_pipe_in_place_of_a_file_holds_nothing_up(stored):
    stored.unlink()
    os.mkfifo(stored)
    assert store.read("name", "level") is None


@pytest.mark.skipif(len(processors.levels()) == 1, reason="this platform has one level")
def test_a_level_needs_every_one_of_its_features():
    every = dict.fromkeys(f"{V3} {V4}".split(), True)
    assert processors.levels_with(every) == ["x86-64-v4", "x86-64-v3", "x86-64"]
    for feature in V4.split():
        assert processors.levels_with(every | {feature: False}) == ["x86-64-v3", "x86-64"]
    for feature in V3.split():
        assert processors.levels_with(every | {feature: False}) == ["x86-64"]


def first(numbers):
    return numbers[0]


def test_other_types_and_index_checks_have_other_names(monkeypatch):
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "0")
    words = np.zeros(4, np.int64)
    names = [
        store.name_of(first, (array,)) for array in (words, words[::2], words.astype(float), words[None])
    ]
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "1")
    assert len({*names, store.name_of(first, (words,))}) == 5


def test_a_function_has_a_stamp_only_while_its_file_says_the_same(tmp_path):
    file = tmp_path / "edited.py"
    original = "def first(numbers):\n    return numbers[0]\n"
    file.write_text(original)
    before = runpy.run_path(str(file))["first"]
    stamp = stamps.stamp_of(before)

    file.write_text(original.replace("0", "1"))
    after = runpy.run_path(str(file))["first"]
    assert stamps.stamp_of(before) is None
    assert stamps.stamp_of(after) not in (None, stamp)

    file.write_text(original)
    os.utime(file, (0, 0))  # as when a backup is moved back
    assert (stamps.stamp_of(before), stamps.stamp_of(after)) == (stamp, None)
