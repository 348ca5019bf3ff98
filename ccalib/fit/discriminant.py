"""Discriminant analysis, as canonical correlation with dummy variables."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..core.significance import odds
from ..core.solver import INDISTINCT
from ..inputs.matrices import require_rows
from ..inputs.problem import read_problem
from ..inputs.tables import as_labels, as_pandas, as_table, columns_of
from .cca import fit_problem
from .report import Reported, Summary, brief
from .result import CCAResult


@dataclass(frozen=True, repr=False)
class DiscriminantResult(Reported):
    r"""The outcome of :func:`discriminant`. See :doc:`/book/prediction/discriminant`.

    Attributes
    ----------
    fit : CCAResult
        The canonical analysis of X against dummies for all groups but the last.
    counts : Series
        The size of each group.

    Examples
    --------
    >>> import ccalib
    >>> birds = ccalib.datasets.penguins().dropna()
    >>> result = ccalib.discriminant(birds.iloc[:, 2:6], birds["species"])
    >>> result.classify(birds.head(1)).tolist()
    ['Adelie']
    """

    fit: CCAResult
    counts: pd.Series

    @property
    def mu(self) -> pd.Series:
        r"""Between- over within-group sums of squares, :math:`\mu_k = \rho_k^2/(1 - \rho_k^2)`.

        See :doc:`/book/prediction/discriminant`.

        >>> len(result.mu)  # three species
        2
        """
        return pd.Series(odds(self.fit.roots.to_numpy()), self.fit.roots.index, name="mu")

    @property
    def _stretch(self) -> pd.Series:
        n = self.counts.sum()
        return ((1 + self.mu) * (n - len(self.counts)) / (n - 1)) ** 0.5

    @property
    def functions(self) -> pd.DataFrame:
        """The discriminant functions, or :math:`a_k` scaled to unit variance within groups.

        See :doc:`/book/prediction/discriminant`.

        >>> result.functions.shape
        (4, 2)
        """
        return self.fit.x.coefficients * self._stretch

    def scores(self, X: Any, *, missing: str = "raise") -> pd.DataFrame:
        """The discriminant functions of old or new rows, centred at the overall mean.

        ``missing="nan"`` gives NaN for an incomplete row, here and in the next two methods.
        See :doc:`/book/prediction/discriminant`.

        >>> result.scores(birds.head(3)).shape
        (3, 2)
        """
        return self.fit.x.scores(X, missing=missing) * self._stretch

    def membership(self, X: Any, *, missing: str = "raise") -> pd.DataFrame:
        """Least-squares estimates of each group's dummy: they sum to 1 but may leave [0, 1].

        See :doc:`/book/prediction/discriminant`.

        >>> result.membership(birds.head(2)).sum(axis=1).round(6).tolist()
        [1.0, 1.0]
        """
        estimates = self.fit.predict(X, missing=missing)
        values = np.column_stack([estimates, 1 - estimates.sum(axis=1, skipna=False)])
        return pd.DataFrame(values, estimates.index, self.counts.index)

    def classify(self, X: Any, *, missing: str = "raise") -> pd.Series:
        """The most probable group, for normal groups with one covariance matrix.

        This is the nearest centroid in the space of scores, allowing for the groups' sizes.
        See :doc:`/book/prediction/discriminant`.

        >>> result.classify(birds.tail(1)).tolist()
        ['Chinstrap']
        """
        scores, centroids = self.scores(X, missing=missing), self.centroids.to_numpy()
        merit = scores.to_numpy() @ centroids.T - (centroids**2).sum(axis=1) / 2
        best = (merit + np.log(self.counts.to_numpy())).argmax(axis=1)
        groups = pd.Series(self.counts.index[best], scores.index, name="group")
        return groups.where(~np.isnan(merit[:, 0]))

    @property
    def centroids(self) -> pd.DataFrame:
        r"""The mean scores of the groups, :math:`\rho_k V_k` at each group's dummies.

        See :doc:`/book/prediction/discriminant`.

        >>> list(result.centroids.index)
        ['Adelie', 'Chinstrap', 'Gentoo']
        """
        dummies = np.eye(len(self.counts))[:, :-1]
        means = self.fit.y.scores(dummies) * self.fit.roots * self._stretch
        return means.set_axis(self.counts.index)

    def _report(self) -> Summary:
        tables = {
            "Canonical correlations": pd.concat([self.fit.correlations, self.mu], axis=1),
            "Groups and their centroids": self.counts.to_frame().join(self.centroids),
            "Raw discriminant functions": self.functions,
        }
        heading = f"Discriminant analysis of {len(self.counts)} groups, n = {self.fit.n}"
        return brief(heading, tables, self.fit.notes)


def discriminant(
    X: Any, groups: Any, *, missing: str = "raise", screen: bool = True
) -> DiscriminantResult:
    r"""Find the combinations of X that best separate groups, solving :math:`Bv = \mu Wv`.

    B and W are the between- and within-group sums of squares and products.
    See :doc:`/book/prediction/discriminant`.

    Parameters
    ----------
    X
        The measurements, a row per case.
    groups
        A label for each row, or the name of the column of X that holds them.
    missing
        ``"raise"``, or ``"drop"`` to skip rows that lack a measurement or a label.
    screen
        As in :func:`cca`, for codes and far rows.

    Examples
    --------
    >>> import ccalib
    >>> birds = ccalib.datasets.penguins()
    >>> ccalib.discriminant(birds.iloc[:, 2:6], birds["species"], missing="drop").functions.shape
    (4, 2)
    """
    if np.isscalar(groups) and isinstance(X := as_pandas(X), pd.DataFrame):
        groups, X = columns_of(X, [groups]), X.drop(columns=groups)
    table = as_table(X, "X")
    if screen:
        require_rows([table])
    labels = as_labels(groups, "groups", len(table.values), table.index)
    if missing != "drop" and labels.isna().any():
        raise ValueError("groups has missing labels. Pass missing='drop' to skip those rows.")
    kept = np.isnan(table.values).sum(axis=1) == 0 if missing == "drop" else slice(None)
    codes = np.full(len(labels), -1)
    codes[kept], levels = pd.factorize(labels.iloc[kept], sort=True)
    levels = pd.Index(list(levels), name="group", tupleize_cols=False)
    if len(levels) < 2 or (codes >= 0).sum() < len(levels) + len(table.names):
        raise ValueError(
            f"There are {len(levels)} groups, {len(table.names)} variables and "
            f"{(codes >= 0).sum()} usable rows. "
            "Discriminant analysis needs at least 2 groups, and as many rows as "
            "groups and variables together. Check groups, or use fewer variables."
        )
    dummies = np.where(codes[:, None] < 0, np.nan, codes[:, None] == np.arange(len(levels) - 1))
    Y = pd.DataFrame(dummies, labels.index, levels[:-1])
    problem, rows = read_problem(X, Y, None, None, missing=missing, screen=screen)
    fit = fit_problem(problem, rows=rows, checks="strays")
    if fit.roots[1] > 1 - INDISTINCT:
        raise ValueError(
            "A combination of X is constant within every group, so μ is infinite. Remove the "
            "variable that encodes the groups; the warning above names it."
        )
    return DiscriminantResult(fit, pd.Series(np.bincount(codes[codes >= 0]), levels, name="count"))
