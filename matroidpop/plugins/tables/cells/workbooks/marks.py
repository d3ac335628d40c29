"""What a workbook shows beyond its cells' values, which python-calamine does not report."""

import re

from attrs import Factory, define

from ..sheet import Area

Cell = tuple[int, int]  # row from 1, column from 0


@define
class Marks:
    errors: dict[Cell, str] = Factory(dict)
    #: The cells whose text python-calamine would mix with that of a shape.
    texts: dict[Cell, str] = Factory(dict)
    #: For a number in a format such as 000, how many digits are shown.
    digits: dict[Cell, int] = Factory(dict)
    merged: list[Area] = Factory(list)
    hidden_rows: list[int] = Factory(list)


def padded_digits(number_format: str) -> int:
    """How many digits a format of zeros alone shows, or 0 for any other."""
    return len(number_format) if re.fullmatch("00{1,39}", number_format) else 0
