"""From data frames and other tables in memory to CSV files, which the command reads as it does any other."""

import csv
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ._native import InputError

Table = Any
"""A path, a data frame of pandas or polars, a series, a list of rows as dicts, or a dict of columns."""


def as_files(tables: Table, name: str, folder: Path) -> list[str]:
    """Returns the paths of a table, of a list of tables, or of a dict of named ones.

    A table in memory is written to a new folder in `folder`, under its name, which serves as its caption.
    """
    if isinstance(tables, str | os.PathLike):
        return [os.fspath(tables)]
    if isinstance(tables, Mapping) and tables and all(map(_is_table, tables.values())):
        if not all(_is_series(table) for table in tables.values()):
            return [path for key, table in tables.items() for path in as_files(table, str(key), folder)]
    elif isinstance(tables, Sequence) and not _is_records(tables):
        return [path for table in tables for path in as_files(table, name, folder)]
    path = folder / str(len(os.listdir(folder))) / (name.replace(os.sep, " ") + ".csv")
    path.parent.mkdir()
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([_text(value) for value in row] for row in _rows(tables, name))
    return [os.fspath(path)]


def _is_series(table: Table) -> bool:
    return hasattr(table, "to_frame")


def _is_row(row: object) -> bool:
    """A dict of columns is no row, but a table."""
    return isinstance(row, Mapping) and not any(isinstance(value, list | tuple) for value in row.values())


def _is_records(table: Table) -> bool:
    return isinstance(table, Sequence) and len(table) > 0 and all(map(_is_row, table))


def _is_table(table: Table) -> bool:
    is_path = isinstance(table, str | os.PathLike)
    return is_path or hasattr(table, "columns") or _is_series(table) or _is_records(table)


def _rows(table: Table, name: str) -> Iterable[Sequence[object]]:
    """Returns the header, and then the rows."""
    if _is_series(table):
        table = table.to_frame(table.name or name)
    if hasattr(table, "itertuples"):
        return _pandas_rows(table)
    if hasattr(table, "iter_rows"):
        return [table.columns, *table.iter_rows()]
    if _is_records(table):
        header = list(dict.fromkeys(key for row in table for key in row))
        return [header, *([row.get(key) for key in header] for row in table)]
    if isinstance(table, Mapping) and all(isinstance(column, Iterable) for column in table.values()):
        columns = [list(column) for column in table.values()]
        if len({len(column) for column in columns}) > 1:
            raise InputError(f"the columns of `{name}` differ in length")
        return [list(table), *zip(*columns, strict=True)]
    raise TypeError(f"`{name}` must be a data frame, a path or a list of dicts, not {type(table).__name__}")


def _pandas_rows(frame: Any) -> Iterable[Sequence[object]]:
    """An index is written if it holds the names: it has a name or text, or no column can be the names."""
    index = frame.index
    has_names = any(map(_may_hold_names, frame.columns, frame.dtypes))
    is_kept = any(name is not None for name in index.names) or index.dtype.kind not in "iu" or not has_names
    header = [*(index.names if is_kept else ()), *frame.columns]
    values = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    if not is_kept:
        return [header, *values]
    keys = index if index.nlevels > 1 else ((key,) for key in index)
    return [header, *((*key, *row) for key, row in zip(keys, values, strict=True))]


def _may_hold_names(title: object, kind: Any) -> bool:
    """Whether a column has text, or the title of a column of numbered sites."""
    words = "name id site node location from to source origin plant depot warehouse customer".split()
    return kind.kind not in "iufb" or any(
        word in words for word in str(title).lower().replace("_", " ").split()
    )


def _text(value: object) -> str:
    # A column of whole numbers turns into floats if it has a gap, and the site 7 must not become 7.0.
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None or value != value else str(value)
