"""What the columns and labels of a DataFrame mean. pandas itself is optional, so it is never imported."""
import datetime
import re
import unicodedata
import warnings
from collections import Counter
from typing import Any

import numpy

MISSING = "(missing)"
_YEAR_FIRST = re.compile(r"((?:1[89]|20)\d\d)[-/]?(0[1-9]|1[0-2])(?:[-/]?([0-3]\d)(?:[T ](.+))?)?")
_WEEK = re.compile(r"(\d{4})-?W(\d\d?)")
# No program writes a number as 1E5.
_CODE = re.compile(r"\d+[eE]\d+")
_ID = re.compile(r"(?i:(.+[ ._-])?id)|.*[a-z]I[Dd]")
_OTHER_DATE = re.compile(r"(\w{1,9}[ ./-]){1,2}\d{4}( .*)?|\w{1,4}[./-]\w{1,3}[./-]\d\d?( .*)?|\w+ \d\d?, \d{4}")


def is_frame(table: Any) -> bool:
    return hasattr(table, "iloc") and hasattr(table, "columns")


def refuse_dates(table: Any) -> None:
    """NumPy would turn them into nanoseconds."""
    kinds = table.infer_objects().dtypes
    for name, kind in (kinds.items() if is_frame(table) else [(table.name, kinds)]):
        if kind.kind in "mM":
            raise ValueError(f"The column '{name}' holds dates or times. Make it the index, or turn it into numbers.")


def category_columns(frame: Any) -> list[int]:
    """The places of those that hold words or categories. Decimals, and numbers written as text, are numbers."""
    return [place for place, kind in enumerate(frame.dtypes)
            if kind.name == "category" or (kind.kind in "OSU" and not _holds_numbers(frame.iloc[:, place]))]


def codes(column: Any) -> tuple[Any, list[str]]:
    """Each cell's place among the levels, or NaN where it is missing; and the levels."""
    places, levels = column.factorize()
    return numpy.where(places < 0, numpy.nan, places), [_level(level) for level in levels]


def period(value: Any) -> str:
    moment = value.to_timestamp() if hasattr(value, "to_timestamp") else value
    return str(moment.isoformat() if hasattr(moment, "isoformat") else moment).replace("T00:00:00", "")


def with_dates_as_index(frame: Any) -> Any:
    dated = [name for name, kind in frame.dtypes.items()
             if kind.kind == "M" or (kind.kind == "O" and dates(frame[name]))]
    return frame.set_index(dated[0]) if len(dated) == 1 else frame


def dates(labels: Any) -> list[str]:
    """The labels in ISO 8601, or nothing if they are no dates."""
    texts = [period(label) for label in labels]
    if all(isinstance(label, datetime.date) for label in labels):
        if "NaT" in texts:
            raise ValueError("A row has no date. Leave it out.")
        return texts
    if all(re.fullmatch(r"(19|20)\d\d", text) for text in texts):
        return texts
    weeks = [parts for parts in map(_WEEK.fullmatch, texts) if parts]
    if len(weeks) == len(texts):
        return [datetime.date.fromisocalendar(int(parts[1]), int(parts[2]), 1).isoformat() for parts in weeks]
    found = [parts for parts in map(_YEAR_FIRST.fullmatch, texts) if parts]
    if len(found) == len(texts):
        return [f"{parts[1]}-{parts[2]}-{parts[3] or '01'}" + (f"T{parts[4]}" if parts[4] else "") for parts in found]
    if all(_OTHER_DATE.fullmatch(text) for text in texts):
        raise ValueError(f"Dates such as '{texts[0]}' do not show their order. Convert them with pandas.to_datetime.")
    return []


def with_rows_as_columns(frame: Any) -> Any:
    """A square table that has the same labels on both sides is matched by them."""
    same = frame.index.is_unique and len(frame) == frame.shape[1] and set(frame.index) == set(frame.columns)
    return frame.loc[frame.columns] if same else frame


def keyed(table: Any, values: Any) -> tuple[Any, Any]:
    """Both with their ids as the index, where the values are labelled by a column of the table."""
    if not is_frame(table) or not hasattr(values, "iloc"):
        return table, values
    if is_frame(values) and values.shape[1] > 1:
        first = values.columns[0]
        if first in (*table.columns, table.index.name) and _are_ids(values[first]):
            values = values.set_index(first)
            values = values.iloc[:, 0] if values.shape[1] == 1 else values
    if values.index.equals(table.index) or not table.columns.is_unique:
        return table, values
    keys = [name for name, column in table.items()
            if name == values.index.name or (column.dtype.kind in "OM" and column.isin(values.index).any())]
    keys = [name for name in keys if table[name].is_unique]
    return (table.set_index(keys[0]) if keys else table), values


def joined(values: Any, table: Any, part: str, join: str | None) -> Any:
    """Values for the table's rows: by their labels where both have some, and otherwise by position."""
    labelled = hasattr(values, "iloc") and hasattr(table, "iloc")
    if join == "names" and values is not None and not labelled:
        raise ValueError(f"join='names' needs an index on both the data and {part}.")
    if join == "position" or not labelled or values.index.equals(table.index):
        return values
    met = table.index.isin(values.index)
    counted = [list(index) == list(range(len(index))) for index in (values.index, table.index)]
    if join is None and (all(counted) or (any(counted) and not met.all())):
        return values
    needed = values[values.index.isin(table.index)]
    if not met.all() or not needed.index.is_unique:
        repeated = needed.index[needed.index.duplicated()]
        fault, labels = ("repeats", repeated) if met.all() else ("lacks", table.index[~met])
        raise ValueError(f"The index of {part} {fault} '{labels[0]}'."
                         " Correct it, or pair the rows as they stand with join='position'.")
    if join is None and any(counted) and len(values) == len(table):
        warnings.warn(f"{part} was joined to the data by their indexes, which are in different orders."
                      " If one of them was reset, give join='position'.")
    return needed.reindex(table.index)


def aligned(values: Any, columns: list[str], part: str, join: str | None = None) -> Any:
    """Values that are labelled by the columns' names are matched by them."""
    if isinstance(values, dict):
        labels, rows = [str(label) for label in values], numpy.array(list(values.values()))
    elif join != "position" and hasattr(values, "iloc") and columns and (
            len(values) == len(columns) or not is_frame(values)):
        labels, rows = [str(label) for label in values.index], values.iloc
        if not set(labels) & set(columns) and (values.index.dtype.kind != "O" or len(values) != len(columns)):
            return values
    else:
        return values
    counts = Counter(labels)
    if any(counts[name] != 1 for name in columns):
        raise ValueError(f"The index of {part} is not the data's columns. Give each column exactly one value.")
    places = {label: place for place, label in enumerate(labels)}
    return rows[[places[name] for name in columns]]


def _are_ids(column: Any) -> bool:
    return bool(column.dtype.kind in "OM" or _ID.fullmatch(str(column.name)))


def _holds_numbers(column: Any) -> bool:
    try:
        column.dropna().astype(float)
    except (TypeError, ValueError):
        return False
    return not any(isinstance(cell, str) and _CODE.fullmatch(cell) for cell in column.unique())


def _level(value: Any) -> str:
    """One missing cell turns pandas's whole numbers into floats, which must still name the same levels."""
    whole = isinstance(value, (float, numpy.floating)) and float(value).is_integer()
    return unicodedata.normalize("NFC", str(int(value) if whole else value).strip()) or MISSING
