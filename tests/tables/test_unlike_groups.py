import pytest

from uncertainty.tables.layouts import Groups
from uncertainty.tables.sheets import read_text


@pytest.mark.parametrize(
    ("headers", "is_noted"),
    [
        ("Pb,Cd", True),
        ("Chromium (III),Chromium (VI)", True),
        ("A,B", False),
        ("First,Second", False),
        ("Result 1,Result 2", False),
    ],
)
def test_columns_with_unlike_names_are_not_pooled_in_silence(headers, is_noted):
    grid = Groups("groups").arrange(read_text(f"Day,{headers}\nMon,1.1,1.2\nTue,1.4,1.3\nWed,1.2,1.5\n"))
    assert any("taken as replicates" in str(note) for note in grid.notes) == is_noted
