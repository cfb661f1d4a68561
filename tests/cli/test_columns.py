"""`--column` reaches the reader from each command that takes a list."""

import pytest

from tests.cli.test_commands import elv, written  # noqa: F401

LIST = "Client,Site,CP,Prix,Date\nRoy,Encan Laval,H7P 5H5,65,2027-03-15\n"


def test_a_column_is_chosen_and_another_left_unused(elv, tmp_path):  # noqa: F811
    __, cars, __ = elv("read", written(tmp_path / "a.csv", LIST), "--column", "dealer=site", "--column", "unused=Prix")
    assert cars.splitlines()[1].startswith("Encan Laval,H7P 5H5,08:00,20:00,no,large,yes,,")


@pytest.mark.parametrize("command", ["read", "plan", "whatif", "replay"])
def test_a_heading_that_the_list_lacks_is_refused(elv, tmp_path, command):  # noqa: F811
    status, __, errors = elv(command, written(tmp_path / "a.csv", LIST), "--column", "dealer=Yard")
    assert (status, 'no column "Yard"' in errors) == (2, True)
