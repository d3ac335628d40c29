"""A file's cells as integers, before anything is known about what they mean."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain, islice

import numpy as np
from attrs import evolve, field, frozen

from ....base.arrays import Array, offsets, owners
from ....base.errors import InputError
from ....loading.factorize import END, factorize
from .contents import errors_among

BATCH = 1_000  # rows, so that their strings are freed while they are still in the cache

#: First row, first column, last row and last column. Rows count from 1 and columns from 0.
Area = tuple[int, int, int, int]


@frozen(eq=False)
class Sheet:
    """Cell `i` is in `row[i]` and `column[i]`, and reads `texts[code[i]]`.

    Only cells that are not empty are kept, row by row, so one far cell costs no more than a near one.
    """

    place: str
    texts: list[str]  # each once, and the first is ""
    row: Array
    column: Array
    code: Array
    #: Where the source itself says which rows are headings.
    header_rows: int | None = None
    merged: Sequence[Area] = ()
    #: Numbers that a workbook pads with zeros: from "007" to "7".
    padded: Mapping[str, str] = field(factory=dict)
    #: In a workbook, the texts of the cells whose type is an error. A source without types has None.
    typed_errors: frozenset[str] | None = None
    #: In a DataFrame, the tie classes of the cells that are lists, by the texts that stand for them.
    lists: Mapping[str, list[list[str]]] = field(factory=dict)

    @cached_property
    def errors(self) -> frozenset[str]:
        """The texts that stand for a spreadsheet's errors, and not for values."""
        return errors_among(self.texts) if self.typed_errors is None else self.typed_errors

    @classmethod
    def of_rows(cls, place: str, rows: Iterable[Sequence[str]], first: int = 1) -> "Sheet":
        sizes: list[int] = []
        data = bytearray(END.encode())  # The empty text comes first.
        rest = iter(rows)
        while batch := list(islice(rest, BATCH)):
            sizes += map(len, batch)
            cells = [*chain.from_iterable(batch), ""]
            text = END.join(cells)
            if text.count(END) >= len(cells):
                raise InputError(f"{place}: a cell holds a NUL character, which is not text")
            data += text.encode(errors="surrogatepass")
        texts, code = factorize(data)
        code = code[1:]
        start = offsets(sizes).astype(np.int32)
        row = owners(start)
        column = np.arange(len(code), dtype=np.int32) - start[row]
        filled = code > 0
        return cls(place, texts, row[filled] + first, column[filled], code[filled])

    def transposed(self) -> "Sheet":
        """The same with rows and columns exchanged. Its place says so, since messages then count the other way."""
        order = np.lexsort((self.row, self.column))
        return evolve(
            self,
            place=f"{self.place} (transposed)",
            row=self.column[order] + 1,
            column=self.row[order] - 1,
            code=self.code[order],
            header_rows=None,
            merged=[(left + 1, top - 1, right + 1, bottom - 1) for top, left, bottom, right in self.merged],
        )

    def cells(self, row: int) -> dict[int, str]:
        """The texts of one row, by column."""
        span = slice(*np.searchsorted(self.row, np.array([row, row + 1], self.row.dtype)))
        return dict(zip(self.column[span].tolist(), map(self.texts.__getitem__, self.code[span].tolist())))
