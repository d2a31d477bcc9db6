"""Arrays and texts by name, and the messages that carry them. Entries travel as memory, never one by one."""
from dataclasses import dataclass, field
from typing import Any, Iterator

import numpy
import scipy.sparse

from ._api import message
from ._frames import MISSING, category_columns, codes, is_frame, refuse_dates

CHUNK_ENTRIES = 1 << 17
TEXTS_PER_CHUNK = 4096
# So many doubles share a line of the cache, so columns are taken out of a row-major array at least so many at a time.
STRIPE = 8


def numbers(values: Any, name: str) -> Any:
    """A matrix of doubles, dense or in compressed columns. A vector becomes one column."""
    if scipy.sparse.issparse(values):
        matrix = scipy.sparse.csc_matrix(values, dtype=numpy.float64)
        if not matrix.has_canonical_format:
            matrix = matrix.copy()
            matrix.sum_duplicates()
        return matrix
    if hasattr(values, "iloc"):
        refuse_dates(values)
    try:
        array = _array(values)
        if array.ndim not in (1, 2) or array.size == 0 or array.dtype.kind in "cmM":
            raise ValueError(f"it has the shape {array.shape} and the type {array.dtype}")
        return array.astype(numpy.float64, copy=False).reshape(len(array), -1)
    except (TypeError, ValueError) as failure:
        raise ValueError(f"{name} must be a vector or a matrix of real numbers: {failure}") from None


@dataclass
class Data:
    matrices: dict[str, Any] = field(default_factory=dict)
    texts: dict[str, list[str]] = field(default_factory=dict)

    def add(self, name: str, values: Any) -> None:
        self.matrices[name] = numbers(values, name)

    def add_features(self, table: Any) -> None:
        """A frame's categories go as places among their levels, and the server makes indicators of them."""
        if not is_frame(table):
            return self.add("features", table)
        names = self.texts["columns"] = [str(name) for name in table.columns]
        categories = {place: codes(table.iloc[:, place]) for place in category_columns(table)}
        if not categories:
            return self.add("features", table)
        columns = [categories[place][0] if place in categories else numbers(table.iloc[:, place], name)[:, 0]
                   for place, name in enumerate(names)]
        self.add("features", numpy.array(columns).T)
        levels = {place: found or [MISSING] for place, (_, found) in categories.items()}
        self.texts["levels"] = [level for found in levels.values() for level in found]
        self.texts["level_columns"] = [names[place] for place, found in levels.items() for _ in found]

    def entries(self) -> int:
        return int(sum(matrix.size + matrix.shape[1] for matrix in self.matrices.values())
                   + sum(map(len, self.texts.values())))

    def inline(self) -> Any:
        """For small data."""
        whole = message("InlineData")()
        for name, matrix in self.matrices.items():
            part = whole.matrices[name]
            part.rows, part.columns = matrix.shape
            if scipy.sparse.issparse(matrix):
                part.column_starts.extend(matrix.indptr.tolist())
                part.row_indices.extend(matrix.indices.tolist())
            part.values.extend((matrix.data if scipy.sparse.issparse(matrix) else matrix.ravel("F")).tolist())
        for name, texts in self.texts.items():
            whole.texts[name].values.extend(texts)
        return whole

    def pieces(self) -> Iterator[dict[str, Any]]:
        """The fields of each DataPiece."""
        yield {"header": {"matrices": [
            {"name": name, "rows": matrix.shape[0], "columns": matrix.shape[1],
             "stored_entries": matrix.nnz if scipy.sparse.issparse(matrix) else None}
            for name, matrix in self.matrices.items()]}}
        for name, matrix in self.matrices.items():
            for kind, array in _arrays(matrix):
                for start in range(0, len(array), CHUNK_ENTRIES):
                    yield {"matrix": {"name": name, kind: array[start:start + CHUNK_ENTRIES].tobytes()}}
        for name, texts in self.texts.items():
            for start in range(0, max(1, len(texts)), TEXTS_PER_CHUNK):
                yield {"texts": {"name": name, "values": texts[start:start + TEXTS_PER_CHUNK]}}


def _array(values: Any) -> Any:
    """Masked cells, and pandas's own missing value, become NaN."""
    if numpy.ma.isMaskedArray(values):
        return values.astype(float).filled(numpy.nan)
    if not hasattr(values, "iloc"):
        return numpy.asarray(values)
    try:
        return values.to_numpy(float, na_value=numpy.nan)
    except TypeError:
        return values.astype(object).where(values.notna(), numpy.nan).to_numpy(float)


def _arrays(matrix: Any) -> Iterator[tuple[str, Any]]:
    if scipy.sparse.issparse(matrix):
        yield "raw_column_starts", matrix.indptr.astype("<i4", copy=False)
        yield "raw_row_indices", matrix.indices.astype("<i4", copy=False)
        yield "raw_values", matrix.data.astype("<f8", copy=False)
        return
    width = max(STRIPE, CHUNK_ENTRIES // len(matrix))
    for first in range(0, matrix.shape[1], width):
        yield "raw_values", _by_column(matrix[:, first:first + width]).astype("<f8", copy=False)


def _by_column(stripe: Any) -> Any:
    """NumPy's own copy would read all rows once for each column. Blocks of rows stay in the cache."""
    if stripe.flags.f_contiguous:
        return stripe.ravel("F")
    turned = numpy.empty(stripe.shape[::-1])
    for top in range(0, len(stripe), 1024):
        turned[:, top:top + 1024] = stripe[top:top + 1024].T
    return turned.ravel()
