import pytest

from tupik import InputError
from tupik.jobs.catalogue import JOBS
from tupik.jobs.settings import Settings
from tupik.jobs.shared_settings import MEMORY_LIMIT, SKIP_ROW
from tupik.jobs.teams.description import EQUAL_SIZES, PARTS
from tupik.model.notes import Mention


def settings(*given, command="partition"):
    return Settings(JOBS[command].every_setting, given)


def test_defaults_repeats_and_the_last_of_several():
    assert (settings()[PARTS], settings()[EQUAL_SIZES], settings()[SKIP_ROW]) == (2, False, [])
    given = settings(("parts", "3"), ("skip-row", "4"), ("parts", "5"), ("skip-row", "2"))
    assert (given[PARTS], given[SKIP_ROW]) == (5, [4, 2])
    assert settings(("memory-limit", "2 KiB"))[MEMORY_LIMIT] == 2048


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("parts", "0"),
        ("parts", "2.5"),
        ("parts", True),
        ("equal-sizes", "no"),
        ("round", "101"),
        ("time-limit", "nan"),
        ("memory-limit", "0"),
        ("epsilon", "tiny"),
    ],
)
def test_a_bad_text_is_refused_by_its_settings_name(name, text):
    with pytest.raises(InputError) as caught:
        settings((name, text))
    assert caught.value.note.text.mentions == [Mention(name)]


def test_a_required_setting_is_checked_only_when_asked():
    lacking = settings(command="subset-sum")
    with pytest.raises(InputError, match="--target is needed"):
        lacking.check_required()
