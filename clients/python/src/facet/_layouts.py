"""Turns a caller's tables into the named parts that a problem looks for."""
import difflib
import re
from typing import Any

import numpy

from . import _frames
from ._data import Data
from ._frames import codes, is_frame, period

Options = dict[str, Any]


def arrange(problem: Any, table: Any, options: Options) -> Data:
    """Takes out of the options whatever is data. The catalogue's description of the layout names its parts."""
    data = Data()
    main = re.findall(r"matrices: (\w+)", problem.data)[0]
    join = options.pop("join", None)
    if join not in (None, "names", "position"):
        raise ValueError(f"join is 'names' or 'position', not {join!r}.")
    if options.get("target") is not None and options.get("targets") is not None:
        raise ValueError("Give only one of target= and targets=.")
    for part in ("target", "targets", "sample_weights"):
        if part in options and not numpy.isscalar(options[part]):
            table, values = _frames.keyed(table, options[part])
            options[part] = _frames.joined(values, table, part, join)
    if main == "features":
        _supervised(data, problem, table, options)
    elif main == "outcome":
        _panel(data, table, options)
    else:
        _matrix(data, main, problem, table, options)
    parameters = {each.name.replace("-", "_") for each in problem.parameters}
    for part in re.findall(r"(\w+) \(", problem.data):
        given = options.get(part)
        if part in ("lower", "upper") and part not in parameters and numpy.isscalar(given):
            given = numpy.full(data.matrices[main].shape[1], given)
        if hasattr(given, "nnz") or isinstance(given, dict) or numpy.ndim(given) > 0:
            del options[part]
            if part == "folds" and hasattr(given, "iloc"):
                given = _frames.joined(given, table, part, join).to_numpy()
            data.add(part, _frames.aligned(given, data.texts.get("columns", []), part, join))
    _refuse_misspelt_parts(problem, options.keys() - parameters)
    return data


def _refuse_misspelt_parts(problem: Any, names: set[str]) -> None:
    """The server would take them for parameters, and so look for the right name only among those."""
    parts = [part.name for part in problem.parts]
    for name in sorted(names - set(parts)):
        for meant in difflib.get_close_matches(name, parts, 1, 0.9):
            raise ValueError(f"{problem.name} has no option '{name}'. Did you mean '{meant}'?")


def _supervised(data: Data, problem: Any, table: Any, options: Options) -> None:
    table, weights = _take_column(table, options.pop("sample_weights", None))
    table, target = _take_column(table, options.pop("target", options.pop("targets", None)))
    if target is None:
        raise ValueError(f"{problem.name} needs target=: a column's name, or an array.")
    data.add_features(table)
    if "levels" in data.texts and all(each.name != "categories" for each in problem.parameters):
        raise ValueError(f"The column '{data.texts['level_columns'][0]}' holds text, and {problem.name} needs numbers.")
    if weights is not None:
        data.add("sample_weights", weights)
    if is_frame(target):
        data.texts["targets"] = [str(name) for name in target.columns]
    elif "classes" in problem.data and numpy.asarray(target).dtype.kind in "OSU":
        if any(not isinstance(label, (str, bytes)) and str(label) in ("None", "nan", "<NA>") for label in target):
            raise ValueError("The target has missing labels. Leave those rows out.")
        classes, target = numpy.unique(numpy.asarray(target, dtype=str), return_inverse=True)
        data.texts["classes"] = classes.tolist()
    data.add("target", target)
    if isinstance(options.get("penalty_factors"), dict):
        data.texts["penalised"] = [str(name) for name in options["penalty_factors"]]
        data.add("penalty_factors", list(options.pop("penalty_factors").values()))


def _matrix(data: Data, main: str, problem: Any, table: Any, options: Options) -> None:
    table, weights = _take_column(table, options.pop("sample_weights", None))
    if is_frame(table) and "[dates" in problem.data:
        table = _frames.with_dates_as_index(table)
    if is_frame(table) and weights is None and (table.index.dtype.kind == "O" or "[vertices" in problem.data):
        table = _frames.with_rows_as_columns(table)
    data.add(main, table)
    if weights is not None:
        data.add("sample_weights", weights)
    if not is_frame(table):
        return
    data.texts["vertices" if "[vertices" in problem.data else "columns"] = [str(name) for name in table.columns]
    if "[rows]" in problem.data:
        data.texts["rows"] = [str(name) for name in table.index]
    if "[dates" in problem.data and list(table.index) != list(table.columns) and (dates := _frames.dates(table.index)):
        data.texts["dates"] = dates
    for part, names in ("limits", "limited"), ("group_limits", "groups"):
        if is_frame(options.get(part)):
            _limits(data, part, names, options.pop(part))


def _limits(data: Data, part: str, names: str, limits: Any) -> None:
    """The names are the index, or a first column that is no limit."""
    if limits.columns[0] not in ("min", "max") and (part, limits.columns[0]) != ("limits", "group"):
        limits = limits.set_index(limits.columns[0])
    if not set(limits.columns) <= {"min", "max", "group"}:
        raise ValueError(f"The columns of {part} are min, max and group, not {list(limits.columns)}.")
    data.texts[names] = [str(name) for name in limits.index]
    data.add(part, limits.reindex(columns=["min", "max"]))
    if "group" in limits:
        data.texts["limit_groups"] = limits["group"].astype(object).fillna("").astype(str).tolist()


def _panel(data: Data, table: Any, options: Options) -> None:
    if not is_frame(table) or not {"unit", "time", "outcome"} <= set(options):
        raise ValueError("A panel is a long DataFrame, with its columns named by unit=, time= and outcome=.")
    table = table.reset_index() if any(table.index.names) else table
    units, periods, outcomes = (_take_column(table, options.pop(role))[1] for role in ("unit", "time", "outcome"))
    places, levels = codes(units)
    if numpy.isnan(places).any() or periods.isna().any():
        raise ValueError("Every row of a panel needs its unit and its period.")
    data.texts.update(units=numpy.array(levels)[places.astype(int)].tolist(), periods=list(map(period, periods)))
    data.add("outcome", outcomes)
    if "start" in options:
        options["start"] = period(options["start"])
    terms = options.get("predictors") or []
    terms = terms.split(",") if isinstance(terms, str) else terms
    names = list(dict.fromkeys(term.rsplit("@", 1)[0].strip() for term in terms))
    if names:
        data.texts["covariates"] = names
        data.add("covariates", numpy.array([_take_column(table, name)[1].astype(float) for name in names]).T)


def _take_column(table: Any, given: Any) -> tuple[Any, Any]:
    """The table without the named column, and that column; or both as they are, if this is no name."""
    if given is None or not numpy.isscalar(given):
        return table, given
    if not is_frame(table) or given not in table.columns:
        raise ValueError(f"There is no column '{given}'." + (f" The columns are {list(table.columns[:40])}."
                                                             if is_frame(table) else " Give a DataFrame, or an array."))
    return table.drop(columns=given), table[given]
