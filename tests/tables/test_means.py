"""Means that nothing labels as such."""

import pytest

from tests.tables.test_reading import calculated

DAYS = "1,10.1,10.5\n2,10.4,10.9\n3,9.7,10.3\n"
"""The columns' means are 10.067 and 10.567."""


@pytest.mark.parametrize(
    ("text", "procedure", "row"),
    [
        (f"Day,Result 1,Result 2\n{DAYS},10.1,10.6", "precision", 5),
        (f"Day,Result 1,Result 2\n{DAYS},10.07,10.57\n,0.35,0.31", "precision", 5),
        (f"Day,Result 1,Result 2\n{DAYS}Centro,10.07,10.57", "precision", 5),
        ("A;B\n10,1;10,5\n10,4;10,9\n9,7;10,3\n10,1;10,6", "precision", 5),
        ("Result\n10.1\n10.4\n9.7\n10.06666667", "replicates", 5),
        ("Result\n10.1\n10.4\n9.7\n\n10.1", "replicates", 6),
    ],
)
def test_a_row_of_means_is_pointed_out(text, procedure, row):
    assert f"Row {row} equals the mean of the rows above it" in calculated(text, procedure)[1]


@pytest.mark.parametrize(
    ("text", "procedure"),
    [
        (f"Day,Result 1,Result 2\n{DAYS}4,10.1,10.6", "precision"),
        (f"Day,Result 1,Result 2\n{DAYS},10.1,10.7", "precision"),
        (f"Day,Result 1,Result 2\n{DAYS}Mean,10.07,10.57", "precision"),
        ("Result\n10.1\n10.4\n9.7\n10.1", "replicates"),
        ("A,B,C\n10.1,10.5,10.3\n10.4,10.8,10.6\n9.7,10.3,10.2", "precision"),
    ],
)
def test_results_that_lie_at_the_mean_are_not(text, procedure):
    assert "equals the mean" not in calculated(text, procedure)[1]


def test_a_column_of_means_is_pointed_out():
    _result, notes = calculated("Day,First,Second,x̄\nMon,10.1,10.5,10.3\nTue,10.4,10.9,10.65\nWed,9.7,10.3,10")
    assert "Column 4 equals the mean of the columns before it" in notes
