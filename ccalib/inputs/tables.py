"""Turn whatever the user passes into named columns of numbers, or say why that cannot be done."""

import numbers
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..core import Array
from ..errors import listing, unknown_name
from .foreign import as_pandas, is_categorical, row_index
from .foreign import is_dask as is_dask  # released from here
from .precision import of_type

Recoding = Callable[[pd.DataFrame], pd.DataFrame]


@dataclass
class Table:
    """Numbers with column names; ``precision`` is each column's relative rounding error."""

    role: str
    values: Array
    names: pd.Index
    index: pd.Index | None
    precision: Array
    named: bool = False  # whether the names are the user's, and not made up for an array

    def keep(self, rows: Array) -> "Table":
        index = None if self.index is None else self.index[rows]
        return replace(self, values=self.values[rows], index=index)


@lru_cache(maxsize=32)
def numbered(prefix: str, count: int) -> pd.Index:
    """Names for the columns of an array: x1, x2, ..."""
    return pd.Index([f"{prefix}{i}" for i in range(1, count + 1)])


def as_names(names: Any) -> list[Hashable]:
    """One name or several, as a list."""
    return list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]


def positions(wanted: Iterable[Hashable], known: pd.Index) -> list[int]:
    """Where the wanted names stand among the known ones."""
    where = {name: i for i, name in enumerate(known)}
    repeated = set(known[known.duplicated()]) if len(where) < len(known) else set()
    for name in (wanted := list(wanted)):
        if name not in where:
            raise unknown_name(name, known, "variable")
        if name in repeated:
            raise ValueError(f"More than one column is named {name!r}. Rename or remove one.")
    return [where[name] for name in wanted]


def columns_of(frame: pd.DataFrame, names: Iterable[Hashable]) -> pd.DataFrame:
    """The named columns, or an error that suggests the name that was meant."""
    return frame.iloc[:, positions(names, frame.columns)]


def as_frame(data: Any, role: str) -> pd.DataFrame:
    """A table with its own column names; an array with its columns named by position."""
    data = as_pandas(data)
    if isinstance(data, pd.DataFrame):
        return data
    if isinstance(data, pd.Series | dict):
        return pd.DataFrame(data)
    return pd.DataFrame(_as_matrix(data, role), copy=False)


def as_table(data: Any, role: str, recode: Recoding | None = None) -> Table:
    """Read a table, a column or an array; plain numeric arrays are not copied.

    ``recode`` has its turn before any column is refused for not being numbers.
    """
    prefix, index, given, data = role[0].lower(), None, data, as_pandas(data)
    if isinstance(data, pd.Index | pd.api.extensions.ExtensionArray) and is_categorical(data):
        data = pd.Series(data)
    if isinstance(data, dict) and data and all(map(np.isscalar, data.values())):
        data = pd.Series(data)  # a value for each row's label
    named = isinstance(data, pd.DataFrame | dict)
    if isinstance(data, pd.Series):
        named = data.name is not None
        data = data.to_frame(data.name if named else f"{prefix}1")
    if isinstance(data, pd.DataFrame | dict):
        frame = as_frame(data, role)
        names, index = frame.columns, row_index(given, frame)
        if not names.is_unique:
            repeated = listing(names[names.duplicated()].unique())
            raise ValueError(f"{role} has more than one column named {repeated}. Keep one of each.")
        values = _numbers(frame, role, recode)
        precision = np.array([of_type(dtype) for dtype in frame.dtypes])
        if stored := frame.attrs.get("precision"):  # read_table found it in the file
            precision = np.maximum(precision, [stored.get(name, 0) for name in names])
    else:
        values = _as_matrix(data, role)
        names = numbered(prefix, values.shape[1])
        precision = np.full(len(names), of_type(values.dtype))
        if values.dtype.kind not in "fiub" or recode:
            values = _numbers(pd.DataFrame(values, columns=names), role, recode)
    if not len(names):
        raise ValueError(f"{role} has no variables. Give it at least one column.")
    return Table(role, values, names, index, precision, named)


def as_labels(labels: Any, role: str, count: int, index: pd.Index | None) -> pd.Series:
    """Read a label for each of so many rows, refusing labels that belong to other rows."""
    column = as_pandas(labels)
    if isinstance(column, pd.DataFrame):
        column = column.squeeze(axis=1)
    if isinstance(column, pd.Index):
        column = column.to_flat_index()
    if isinstance(column, np.ndarray) and column.shape == (count, 1):
        column = column[:, 0]
    if np.ndim(column) != 1 or len(column) != count:
        raise ValueError(
            f"{role} needs one label for each of the {count} rows. Pass one column of labels; its "
            "name will do if the data are one table."
        )
    own = row_index(labels, column)
    _require_same_index({"The data": index, role: own})
    return pd.Series(column).set_axis(next(i for i in (own, index, range(count)) if i is not None))


def _filled(data: np.ma.MaskedArray) -> Array:
    return np.ma.filled(data if data.dtype.kind == "f" else data.astype(float), np.nan)


def _as_matrix(data: Any, role: str) -> Array:
    if hasattr(data, "toarray"):
        raise ValueError(f"{role} is sparse, and centring would fill it. Pass it with .toarray().")
    if isinstance(data, np.ma.MaskedArray):
        data = _filled(data)
    elif isinstance(data, list | tuple) and any(map(np.ma.isMaskedArray, data)):
        data = [_filled(np.ma.asarray(row)) for row in data]
    try:
        values = np.asarray(data)
    except ValueError:
        raise ValueError(f"The rows of {role} differ in length. Make it rectangular.") from None
    if values.ndim not in (1, 2):
        raise ValueError(
            f"{role} must be a DataFrame or dense array with a row per case and a column per "
            f"variable; got {type(data).__name__} with {values.ndim} dimensions. Read a file "
            "with read_table, and chunks with Moments.from_data; reshape or .stack a field."
        )
    return values[:, None] if values.ndim == 1 else values


def _numbers(frame: pd.DataFrame, role: str, recode: Recoding | None) -> Array:
    frame = recode(frame) if recode else frame
    awkward = [i for i, dtype in enumerate(frame.dtypes) if dtype.kind not in "fiub"]
    if awkward:
        frame = frame.copy()
    for i in awkward:
        column = frame.iloc[:, i]
        where = f"Variable {listing([column.name])} in {role}"
        dummies = "pandas.get_dummies" + " (after .dropna(), or gaps become zeros)" * column.hasnans
        # to_numeric is no remedy for dates: it turns their gaps into numbers.
        if pd.api.types.infer_dtype(column).startswith(("date", "period", "timedelta")):
            raise ValueError(
                f"{where} is not numeric: it holds dates or durations. Make dates timestamps "
                "(pandas.to_datetime, or .dt.to_timestamp() for periods) and count days with "
                "(column - column.min()) / pandas.Timedelta(days=1), or leave it out."
            )
        if is_categorical(column):
            if isinstance(column.dtype, pd.ArrowDtype):  # pandas 2.2 cannot code these itself
                dummies += " (on column.astype(object))"
            raise ValueError(f"{where} is categorical. Code it with {dummies}{_as_scale(column)}.")
        # One word turns a whole column of numbers into text, so the words come first.
        numeric = pd.to_numeric(column.astype(str), errors="coerce").notna().to_numpy()
        for row, value in column.iloc[np.argsort(numeric, kind="stable")].dropna().items():
            if not isinstance(value, numbers.Number | np.bool_) or isinstance(value, complex):
                kind = "text" if isinstance(value, str) else type(value).__name__
                raise ValueError(
                    f"{where} is not numeric: row {listing([row])} holds {kind}, {value!r}. "
                    f"Convert it with pandas.to_numeric, code it with {dummies}, or leave it out."
                )
        frame.isetitem(i, column.astype(object).where(column.notna(), np.nan).to_numpy(float))
    plain = all(isinstance(dtype, np.dtype) for dtype in frame.dtypes)
    return frame.to_numpy(float) if plain else frame.to_numpy(float, na_value=np.nan)


def _as_scale(column: pd.Series) -> str:
    """How else these categories could become numbers, if they can."""
    if pd.to_numeric(column.dropna().astype(str), errors="coerce").notna().all():
        return ", or convert it with .astype(float) if its levels are quantities"
    if isinstance(column.dtype, pd.CategoricalDtype) and column.dtype.ordered:
        gaps = ".where(column.notna())" * column.hasnans  # a gap's code is -1
        return f", or number its levels in order with .cat.codes{gaps}"
    return ""


def require_same_rows(tables: Sequence[Table]) -> None:
    """Refuse tables whose rows may not describe the same cases in the same order."""
    first = tables[0]
    for table in tables[1:]:
        if len(table.values) != len(first.values):
            cases = max(first.values.shape)
            turned = [t.role for t in (first, table) if t.values.shape[1] == cases]
            hint = transposed(turned if max(table.values.shape) == cases else [])
            raise ValueError(
                f"{first.role} has {len(first.values)} rows and {table.role} has "
                f"{len(table.values)}. Each needs one row per case, in the same order.{hint}"
            )
    alike = len(tables) > 1 and first.named and first.names.equals(tables[1].names)
    hint = transposed(["X", "Y"] if alike and len(first.names) > len(first.values) else [])
    _require_same_index({table.role: table.index for table in tables}, hint)


def transposed(roles: list[str]) -> str:
    """A hint for the tables, if any, that seem to have a row for each variable."""
    subject = f"{' and '.join(roles)} look{'s' * (len(roles) == 1)}"
    return f" {subject} transposed: if variables are in rows, use .T." if roles else ""


def _require_same_index(indexes: dict[str, pd.Index | None], hint: str = "") -> None:
    labelled = [(role, index) for role, index in indexes.items() if index is not None]
    for (role, index), (other_role, other) in pairwise(labelled):
        if not other.equals(index):
            by_label = (
                "Match them by label with .align(..., join='inner', axis=0)"
                if index.is_unique and other.is_unique
                else "Labels repeat, so match them by a key that is different for each case"
            )
            raise ValueError(
                f"{role} and {other_role} have different indexes, so their rows may not be the "
                f"same cases. {by_label}, or by position with .to_numpy(). Make a table of "
                f"another library a pandas one first.{hint}"
            )


def require_finite(tables: Sequence[Table], remedy: str | None = "Pass missing='drop'") -> None:
    """Name the variables that hold infinite values, or missing ones unless remedy is None."""
    for kind, test, advice in (
        ("infinite", np.isinf, "Correct them, or replace them by NaN if they mean 'missing'."),
        ("missing", np.isnan, f"{remedy} to use the complete rows only, or impute them."),
    )[: 2 if remedy else 1]:
        for table in tables:
            if (bad := test(table.values)).any():
                row, columns = int(np.argwhere(bad)[0, 0]), np.flatnonzero(bad.sum(axis=0))
                raise ValueError(
                    f"{table.role} has {kind} values ({bad.sum()} in all) in "
                    f"{listing(table.names[columns])}, the first in row "
                    f"{row if table.index is None else table.index[row]}. {advice}"
                )


def require_squarable(tables: Sequence[Table], squares: Array) -> None:
    """Explain sums of squares that are not finite or have vanished, if the data are to blame."""
    sound = (squares > 1e-290) & (squares < 1e290)
    if np.count_nonzero(sound) == len(sound) or not len(tables[0].values):
        return
    require_finite(tables)
    columns = [(n, t.values[:, i]) for t in tables for i, n in enumerate(t.names)]
    for i in np.flatnonzero(~sound):
        name, values = columns[i]
        extent = float(values.max()) - float(values.min())
        if not np.isfinite(squares[i]) or extent > 1e100 or 0 < extent < 1e-100:
            raise ValueError(
                f"Variable {name!r} is too large or too small to square in double precision. "
                "Change its units."
            )


def require_missing_option(missing: Any) -> None:
    """Refuse what other programs take for missing=, and say how to get it here."""
    if isinstance(missing, str) and missing in ("raise", "drop"):
        return
    if not isinstance(missing, str) or missing.lstrip("-").isdecimal():
        remedy = (
            "Turn codes into gaps first, with table.replace([-999], numpy.nan) or "
            "read_table(path, missing=[-999])."
        )
    elif missing.lower().startswith("pair"):
        remedy = (
            "For pairwise deletion, fit Moments(table.corr(), n=...) with the least count of "
            "complete pairs as n; its tests are inexact."
        )
    else:
        remedy = "To fill the gaps, do so before the fit."
    raise ValueError(
        f"missing= is 'raise', or 'drop' to use the complete rows only; got {missing!r}. {remedy}"
    )


def usable_rows(
    tables: Sequence[Table], weights: Any, missing: str
) -> tuple[list[Table], Array | None, Array | None]:
    """Check that tables and weights line up; drop incomplete rows if asked, and weightless ones.

    Returns the tables, the weights, and a mask of the complete rows (None if all are).
    """
    require_missing_option(missing)
    tables = [*tables, *([] if weights is None else [as_table(weights, "weights")])]
    require_same_rows(tables)
    complete = None
    if missing == "drop":
        gaps = np.any([np.isnan(table.values).any(axis=1) for table in tables], axis=0)
        if gaps.any():
            complete = ~gaps
            tables = [table.keep(complete) for table in tables]
    if weights is None:
        return tables, None, complete
    column = tables.pop()
    require_finite([column])
    if column.values.shape[1] != 1 or (column.values < 0).any():
        raise ValueError("weights must be one column of frequencies, none of them negative.")
    counts = column.values[:, 0].astype(float)
    if not counts.all():
        tables, counts = [table.keep(counts > 0) for table in tables], counts[counts > 0]
    return tables, counts, complete


def matching(
    data: Any,
    names: pd.Index,
    role: str,
    named: bool = False,
    remedy: str | None = "Call .dropna()",
    recode: Recoding | None = None,
) -> Table:
    """New rows of known variables: by name from a table, by position from an array."""
    given, data = data, as_pandas(data)
    labelled = isinstance(given, dict) or row_index(given, data) is not None
    if isinstance(data, pd.Series) and not labelled and len(names) > 1:
        data = data.to_numpy()
    data = _as_new_rows(data, names)
    if isinstance(data, pd.DataFrame):
        unnamed = names.equals(numbered(role[0].lower(), len(names)))
        unnamed &= not named or data.columns.dtype.kind == "i"  # x1, x2, ... can be real names
        if not unnamed or names.isin(data.columns).any():
            data = columns_of(data, names)
    table = as_table(data, role, recode)
    if len(table.names) != len(names):
        raise ValueError(
            f"{role} was fitted with {len(names)} variables ({listing(names)}), but the new "
            f"rows have {len(table.names)}. Pass the same variables."
            + transposed([role] * (len(table.values) == len(names)))
        )
    require_finite([table], remedy)
    return table if labelled else replace(table, index=None)


def _as_new_rows(data: Any, names: pd.Index) -> Any:
    """Tell one row from one column, and gather rows that carry names into a DataFrame."""
    if isinstance(data, dict):
        return pd.DataFrame([data] if all(np.ndim(v) == 0 for v in data.values()) else data)
    if isinstance(data, pd.Series):
        if len(names) > 1 or (data.name != names[0] and names[0] in data.index):
            return data.to_frame().T
        return data if data.name is None else data.to_frame()
    if isinstance(data, list | tuple):
        rows = [data] if hasattr(data, "_asdict") else data
        records = [row._asdict() if hasattr(row, "_asdict") else row for row in rows]
        if records and all(hasattr(r, "keys") and set(names) <= set(r.keys()) for r in records):
            return pd.DataFrame(map(dict, records))
    return [data] if np.ndim(data) == 1 and len(names) > 1 else data
