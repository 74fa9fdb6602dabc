"""What a release offered keeps working, and the results that it stored still open."""

import json

import pytest
from released import snapshot

import fflang

RELEASES = sorted(path.parent for path in snapshot.HERE.glob("*/surface.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def promised(release, part):
    return set(json.loads((release / "surface.json").read_text(encoding="utf-8"))[part])


def test_the_first_release_is_stored():
    assert RELEASES[0].name == "0.1.0"


@each_release
def test_public_names_and_arguments(release):
    assert sorted(promised(release, "library") - snapshot.library_surface()) == []


@each_release
@pytest.mark.parametrize("command", snapshot.COMMANDS)
def test_flags_exit_codes_and_json_keys(command, release, tmp_path):
    assert sorted(promised(release, command) - snapshot.command_surface(command, tmp_path)) == []


@each_release
@pytest.mark.parametrize("ending", ["json", "csv", "xlsx"])
@pytest.mark.parametrize("stem", ["plan", "goals"])
def test_a_stored_result_opens(stem, ending, release):
    stored = json.loads((release / f"{stem}.json").read_text(encoding="utf-8"))
    verdict = fflang.load(snapshot.HERE / f"{stem}.ffl").verify(release / f"{stem}.{ending}")
    assert (verdict.status, verdict.warnings) == ("optimal", [])
    assert verdict.criteria == pytest.approx(stored["criteria"])
