"""Problems from scipy's sparse matrices and numpy's arrays, without a name for every entry."""

from typing import Any

import numpy as np
from scipy import sparse

from auctions.files import limits
from auctions.problems.instance import Instance, Named, Role
from mechanisms.model.errors import InputError
from solvers.model.hypergraph import Floats


def from_weights(matrix: Any, *, are_costs: bool = False) -> Instance:
    """Rows are owners, columns are resources, and each stored entry is an option's weight.

    In an array of costs, 0 is a cost like any other, and infinity stands for no option.
    """
    if are_costs and isinstance(matrix, np.ndarray) and matrix.ndim == 2:
        dense = np.asarray(matrix)
        at = np.nonzero(dense != np.inf)
        matrix = (
            sparse.coo_array((dense[at], at), dense.shape) if dense.dtype.kind in "biuf" else dense
        )
    by_row = _canonical(matrix, sparse.csr_array)
    rows, columns = by_row.shape
    owner = np.repeat(np.arange(rows, dtype=by_row.indices.dtype), np.diff(by_row.indptr))
    weights = _checked(by_row.data, "matrix")
    layout = (
        "It is a matrix of weights, with a row for each owner and a column for each resource.",
    )
    named = _named(rows, columns)
    return Instance("matrix", named, owner, by_row.indices, None, weights, layout=layout)


def from_incidence(matrix: Any, weights: Any) -> Instance:
    """Rows are resources, and each column is an option, with a 1 for each resource that it uses."""
    by_column = _canonical(matrix, sparse.csc_array).copy()
    by_column.eliminate_zeros()
    rows, columns = by_column.shape
    if (by_column.data != 1).any():
        raise InputError.at("matrix", "with weights beside it, its entries must be 0 or 1.")
    if not (sizes := np.diff(by_column.indptr)).all():
        raise InputError.at(f"matrix column {sizes.argmin()}", "this option uses no resource.")
    if np.shape(weights) != (columns,):
        raise InputError.at("weights", f"expected {columns:,} of them, one for each column.")
    weights = _checked(np.asarray(weights), "weights")
    layout = ("It is a matrix with a row for each resource, and a column for each option.",)
    used, starts = by_column.indices, by_column.indptr
    return Instance("matrix", _named(0, rows), None, used, starts, weights, layout=layout)


def _canonical(matrix: Any, form: Any) -> Any:
    """Repeated entries add up, as they do in scipy. The caller's matrix is left as it is."""
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        raise InputError.at("matrix", "expected two dimensions of real numbers.")
    converted = matrix if isinstance(matrix, form) else form(matrix)
    if not converted.has_canonical_format:
        converted = converted.copy()
        converted.sum_duplicates()
    if not converted.nnz:
        raise InputError.at("matrix", "there are no options.")
    return converted


def _checked(numbers: Any, place: str) -> Floats:
    most = 10**limits.AMOUNT_DIGITS
    if numbers.dtype.kind not in "biuf" or not (numbers.min() >= -most and numbers.max() <= most):
        raise InputError.at(place, f"a weight is a number within ±10^{limits.AMOUNT_DIGITS}.")
    return np.asarray(numbers, dtype=np.float64)


def _named(owners: int, resources: int) -> dict[Role, Named]:
    counts: dict[Role, int] = {"owner": owners, "resource": resources, "colour": 0}
    return {role: Named.of(range(count)) for role, count in counts.items()}
