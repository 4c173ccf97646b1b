"""Every setting has a control, and an error in it is told at that control. No browser or server is needed."""

import io
import json

import pytest

from tupik.jobs import shared_settings as shared
from tupik.jobs.catalogue import JOBS
from tupik.web import worker
from tupik.web.controls import catalogue

CARDS = {job["command"]: job for job in catalogue()["jobs"]}
FOR_TERMINALS = {setting.name for setting in (*shared.DELIVERY, shared.MEMORY_LIMIT, shared.THREADS)} | {
    "rules"
}


def fields_of(card):
    sheets = (sheet["sifting"] + sheet["reading"] for sheet in card["sheets"])
    return [*card["fields"], *card["moreFields"], *(field for fields in sheets for field in fields)]


@pytest.mark.parametrize("command", JOBS)
def test_each_setting_of_a_job_has_a_control(command):
    card = CARDS[command]
    job = JOBS[command]
    controls = {each["setting"] for each in fields_of(card) + card["rules"]}
    for sheet in card["sheets"]:
        controls |= {sheet["key"], sheet["skip"], sheet["keep"], *sheet["columns"], *sheet["marks"]}
    other_words = {duty.setting for duty in (job.roles.weight, job.roles.value) if duty}
    assert {setting.name for setting in job.settings} - FOR_TERMINALS - other_words <= controls


@pytest.mark.parametrize("command", JOBS)
def test_nonsense_in_any_field_is_blamed_on_that_field(command, monkeypatch):
    told = []
    monkeypatch.setattr(worker, "_tell", lambda **message: told.append(message))
    card = CARDS[command]
    example = card["example"]
    sides = {name: text for name, text in example["fields"].items() if name == "invoices"}
    good = [
        [name, each]
        for name, text in example["fields"].items()
        if name not in sides
        for each in ([True] if text is True else text.split("\n"))
    ]
    unplaced = []
    for field in fields_of(card):
        if field["isSwitch"] or field["choices"] or field.get("plain") == "sheet":
            continue
        for nonsense in "lots", "-1":
            asked = {
                "job": command,
                "name": "t.csv",
                "options": [*good, [field["setting"], nonsense]],
            } | sides
            told.clear()
            worker._answer(io.BytesIO(f"{json.dumps(asked)}\n{example['table']}".encode()))
            troubles = [message["trouble"] for message in told if "trouble" in message]
            assert troubles or nonsense == "-1", field
            for trouble in troubles:
                controls = {name.removeprefix("invoice-") for name in trouble["controls"]}
                if field["setting"].removeprefix("invoice-") not in controls or "--" in trouble["text"]:
                    unplaced.append((field["setting"], trouble["text"]))
    assert not unplaced, str(unplaced)
