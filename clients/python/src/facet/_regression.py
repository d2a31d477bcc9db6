"""The lasso and the elastic net, under scikit-learn's names and parameters."""
from typing import Any

import numpy
from sklearn.base import MultiOutputMixin, RegressorMixin
from sklearn.utils import check_array, column_or_1d

from ._linear import LinearModel, add_folds, held_out_loss


class _Regressor(RegressorMixin, LinearModel):  # type: ignore[misc]
    positive: bool
    l1_ratio: Any = 1.0

    def predict(self, X: Any) -> Any:
        return self._scores(X)

    def _flatten(self) -> None:
        self.coef_, self.intercept_ = self.coef_[0], float(self.intercept_[0])


class ElasticNet(MultiOutputMixin, _Regressor):  # type: ignore[misc]
    """As scikit-learn's. `tau` bounds the sum of the magnitudes instead of `alpha`. `scale` scales the columns.

    `precompute`, `copy_X`, `warm_start`, `random_state` and `selection` steer scikit-learn's solver, and do nothing.
    """
    alpha: float
    tau: float | None

    def __init__(self, alpha: float = 1.0, *, l1_ratio: float = 0.5, tau: float | None = None,
                 fit_intercept: bool = True, positive: bool = False, scale: str | None = None, store: bool = True,
                 max_iter: int = 1000, tol: float = 1e-6, precompute: Any = False, copy_X: bool = True,
                 warm_start: bool = False, random_state: Any = None, selection: str = "cyclic") -> None:
        self._keep(locals())

    def fit(self, X: Any, y: Any, sample_weight: Any = None, check_input: bool = True) -> Any:
        if self.tau is None and self.alpha is None:
            raise ValueError("Give alpha or tau. To have it chosen, use LassoCV or ElasticNetCV.")
        if self.tau is not None and self.l1_ratio != 1:
            raise ValueError("tau bounds the sum of the magnitudes alone, so it needs l1_ratio=1.")
        data = self._read(X, y, sample_weight)
        targets = _targets(y)
        limit = {"lambda": self.alpha} if self.tau is None else {"tau": self.tau}
        self._adopt(data, [self._solve("lasso", data, target, l1_ratio=self.l1_ratio, positive=self.positive, **limit)
                           for target in targets.reshape(len(targets), -1).T])
        if len(self.coef_) == 1:
            self._flatten()
        self.dual_gap_ = self.gap_
        return self


class Lasso(ElasticNet):
    """As scikit-learn's: an `ElasticNet` whose `l1_ratio` is 1."""

    def __init__(self, alpha: float = 1.0, *, tau: float | None = None, fit_intercept: bool = True,
                 positive: bool = False, scale: str | None = None, store: bool = True, max_iter: int = 1000,
                 tol: float = 1e-6, precompute: Any = False, copy_X: bool = True, warm_start: bool = False,
                 random_state: Any = None, selection: str = "cyclic") -> None:
        self._keep(locals())


class ElasticNetCV(_Regressor):
    """As scikit-learn's, on the same folds. `select="1se"` takes the sparsest model within one standard error.

    Without `alphas`, the grid ends where the held-out loss has clearly risen, so `eps` does nothing. `mse_path_` has
    the mean over the folds alone.
    """
    alphas: Any
    n_alphas: int | None
    cv: Any
    select: str

    def __init__(self, *, l1_ratio: Any = 0.5, alphas: Any = None, n_alphas: int | None = None, cv: Any = None,
                 select: str = "min", fit_intercept: bool = True, positive: bool = False, scale: str | None = None,
                 store: bool = True, max_iter: int = 1000, tol: float = 1e-6, eps: float = 1e-3,
                 precompute: Any = "auto", copy_X: bool = True, verbose: Any = 0, n_jobs: int | None = None,
                 random_state: Any = None, selection: str = "cyclic") -> None:
        self._keep(locals())

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Any:
        data = self._read(X, y, sample_weight)
        target = column_or_1d(_targets(y), warn=True)
        add_folds(data, self.cv, target, classifier=False)
        if numpy.ndim(self.alphas) > 0:
            data.add("lambdas", self.alphas)
        count = self.alphas if numpy.isscalar(self.alphas) else self.n_alphas
        fits = {float(ratio): self._solve("lasso", data, target, l1_ratio=ratio, positive=self.positive, path=count,
                                          select=self.select) for ratio in numpy.atleast_1d(self.l1_ratio)}
        self.l1_ratio_ = min(fits, key=lambda ratio: held_out_loss(fits[ratio]))
        best = fits[self.l1_ratio_]
        self._adopt(data, [best])
        self._flatten()
        curve = best.detail("cross_validation", {})
        self.alpha_, self.dual_gap_ = best.detail("lambda"), self.gap_
        self.alphas_ = numpy.array(curve.get("lambda", []))
        self.mse_path_ = numpy.array(curve.get("mean_loss", []))[:, None]
        return self


class LassoCV(ElasticNetCV):
    """As scikit-learn's: an `ElasticNetCV` whose `l1_ratio` is 1."""

    def __init__(self, *, alphas: Any = None, n_alphas: int | None = None, cv: Any = None, select: str = "min",
                 fit_intercept: bool = True, positive: bool = False, scale: str | None = None, store: bool = True,
                 max_iter: int = 1000, tol: float = 1e-6, eps: float = 1e-3, precompute: Any = "auto",
                 copy_X: bool = True, verbose: Any = False, n_jobs: int | None = None, random_state: Any = None,
                 selection: str = "cyclic") -> None:
        self._keep(locals())


def _targets(given: Any) -> Any:
    return check_array(given, ensure_2d=False, dtype=numpy.float64, input_name="y")
