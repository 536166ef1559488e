import pytest

from cflp.paper.verdicts import record
from cflp.runner import compare


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        (1.0, 1.0000001, True),
        (1.0, 1.0001, False),
        ("at least 1.70700001", "at least 1.70700002", True),
        ("at least 1.7070", "at most 1.7070", False),
        ("3 of 4", "2 of 4", False),
        ("4/3", "8/7", False),
        ("10000000", "10000001", False),
        (None, "x", False),
    ],
)
def test_tolerances(old, new, same):
    found = compare.finding_differences([{"claim": "c", "v": old}], [{"claim": "c", "v": new}])
    assert (not found) is same


@pytest.mark.parametrize("content", ["{", "[]", '{"format_version": 99, "findings": []}'])
def test_an_unreadable_record_is_refused(tmp_path, content):
    (path := tmp_path / "findings.json").write_text(content)
    with pytest.raises(ValueError, match=r"findings\.json"):
        record.load(path)
