"""Logistic regression with an l1, l2 or elastic-net penalty, under scikit-learn's names and parameters."""
import warnings
from typing import Any

import numpy
import scipy.special
from sklearn.base import ClassifierMixin
from sklearn.utils import assert_all_finite, column_or_1d, compute_sample_weight
from sklearn.utils.multiclass import check_classification_targets

from ._data import Data
from ._linear import LinearModel, add_folds, held_out_loss
from ._result import Result

RATIOS = {"l1": 1.0, "l2": 0.0, None: 1.0, "none": 1.0}


class _Classifier(ClassifierMixin, LinearModel):  # type: ignore[misc]
    """More than two classes are fitted one against the rest, as liblinear does."""
    penalty: str | None
    class_weight: Any
    multi_class: str
    positive: bool

    def decision_function(self, X: Any) -> Any:
        scores = self._scores(X)
        return scores[:, 0] if scores.shape[1] == 1 else scores

    def predict(self, X: Any) -> Any:
        scores = self.decision_function(X)
        return self.classes_[(scores > 0).astype(int) if scores.ndim == 1 else scores.argmax(axis=1)]

    def predict_log_proba(self, X: Any) -> Any:
        scores = self.decision_function(X)
        logarithms = scipy.special.log_expit(numpy.column_stack([-scores, scores]) if scores.ndim == 1 else scores)
        return scipy.special.log_softmax(logarithms, axis=1)

    def predict_proba(self, X: Any) -> Any:
        return numpy.exp(self.predict_log_proba(X))

    def _read_classes(self, table: Any, given: Any, weights: Any) -> tuple[Data, Any, list[Any]]:
        """The data, the labels, and a target for each fit."""
        data = self._read(table, given, weights)
        labels = column_or_1d(given, warn=True)
        assert_all_finite(labels, input_name="y")
        check_classification_targets(labels)
        self.classes_ = numpy.unique(labels)
        if len(self.classes_) < 2:
            raise ValueError(f"The data holds only one class, {self.classes_[0]!r}, and a classifier needs two.")
        if self.multi_class == "multinomial":
            raise ValueError("Facet fits each class against the rest, and has no multinomial model.")
        weights = _weights(data)
        weightless = [label for label in self.classes_ if not weights[labels == label].any()]
        if weightless:
            raise ValueError(f"Every row of the class {weightless[0]!r} has the weight 0. Leave those rows out.")
        positives = self.classes_[1:] if len(self.classes_) == 2 else self.classes_
        return data, labels, [labels == label for label in positives]

    def _weighted(self, data: Data, labels: Any) -> Data:
        if self.class_weight is None:
            return data
        weights = _weights(data) * compute_sample_weight(self.class_weight, labels)
        return Data({**data.matrices, "sample_weights": weights[:, None]}, data.texts)

    def _ratios(self, given: Any) -> list[float]:
        if self.penalty == "elasticnet" and given is not None:
            return [float(ratio) for ratio in numpy.atleast_1d(given)]
        if self.penalty not in RATIOS:
            raise ValueError(f"penalty is 'l1', 'l2', None, or 'elasticnet' with an l1 ratio; not {self.penalty!r}.")
        if given is not None:
            warnings.warn(f"The l1 ratio only counts with penalty='elasticnet', and the penalty is {self.penalty!r}.")
        return [RATIOS[self.penalty]]


class LogisticRegression(_Classifier):
    """As scikit-learn's, with an unpenalised intercept. `tau` bounds the sum of the magnitudes instead of `C`.

    `solver`, `dual`, `intercept_scaling`, `warm_start`, `random_state`, `verbose` and `n_jobs` do nothing.
    """
    C: float
    l1_ratio: float | None
    tau: float | None

    def __init__(self, penalty: str | None = "l2", *, C: float = 1.0, l1_ratio: float | None = None,
                 tau: float | None = None, fit_intercept: bool = True, class_weight: Any = None,
                 positive: bool = False, scale: str | None = None, store: bool = True, max_iter: int = 100,
                 tol: float = 1e-6, multi_class: str = "auto", solver: str = "lbfgs", dual: bool = False,
                 intercept_scaling: float = 1, warm_start: bool = False, random_state: Any = None, verbose: int = 0,
                 n_jobs: int | None = None) -> None:
        self._keep(locals())

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Any:
        data, labels, targets = self._read_classes(X, y, sample_weight)
        ratio = self._ratios(self.l1_ratio)[0]
        if self.tau is not None and self.penalty == "elasticnet" and ratio != 1:
            raise ValueError("tau bounds the sum of the magnitudes alone, so it needs l1_ratio=1.")
        # scikit-learn balances each class against the rest here, but all classes at once in cross-validation.
        self._adopt(data, [self._fit_one(self._weighted(data, each if self.class_weight == "balanced" else labels),
                                         each, ratio) for each in targets])
        self.n_iter_ = numpy.array([self.n_iter_])
        return self

    def _fit_one(self, data: Data, target: Any, ratio: float) -> Result:
        penalty = 0 if self.penalty in (None, "none") else _penalties(self.C, _weights(data).sum())[0]
        limit = {"lambda": penalty, "l1_ratio": ratio} if self.tau is None else {"tau": self.tau}
        return self._solve("logistic", data, target, positive=self.positive, **limit)


class LogisticRegressionCV(_Classifier):
    """As scikit-learn's, on the same folds, but judged by the held-out log loss. Without `Cs`, Facet finds the grid."""
    Cs: Any
    cv: Any
    l1_ratios: Any
    refit: bool
    scoring: Any
    select: str

    def __init__(self, *, Cs: Any = None, cv: Any = None, penalty: str = "l2", l1_ratios: Any = None,
                 select: str = "min", scoring: Any = None, fit_intercept: bool = True, class_weight: Any = None,
                 positive: bool = False, scale: str | None = None, store: bool = True, max_iter: int = 100,
                 tol: float = 1e-6, multi_class: str = "auto", solver: str = "lbfgs", dual: bool = False,
                 refit: bool = True, intercept_scaling: float = 1, random_state: Any = None, verbose: int = 0,
                 n_jobs: int | None = None) -> None:
        self._keep(locals())

    def _more_tags(self) -> dict[str, Any]:
        """scikit-learn's own class declares the same."""
        return {"_xfail_checks": {"check_sample_weights_invariance": "Rows without weight still shape the folds."}}

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Any:
        if self.scoring not in (None, "neg_log_loss"):
            raise ValueError("Facet cross-validates by the log loss. For another scoring, use GridSearchCV.")
        if not self.refit:
            raise ValueError("Facet always fits the chosen model to all rows, so refit cannot be False.")
        data, labels, targets = self._read_classes(X, y, sample_weight)
        data = self._weighted(data, labels)
        total = _weights(data).sum()
        add_folds(data, self.cv, labels, classifier=True)
        if self.Cs is not None:
            inverses = numpy.logspace(-4, 4, self.Cs) if numpy.isscalar(self.Cs) else self.Cs
            data.add("lambdas", _penalties(inverses, total))
        best = [min(((ratio, self._solve("logistic", data, target, l1_ratio=ratio, positive=self.positive,
                                         select=self.select)) for ratio in self._ratios(self.l1_ratios)),
                    key=lambda fit: held_out_loss(fit[1])) for target in targets]
        self._adopt(data, [result for _, result in best])
        self.l1_ratio_ = numpy.array([ratio for ratio, _ in best])
        with numpy.errstate(divide="ignore"):
            self.C_ = 1 / (total * numpy.array([result.detail("lambda") for _, result in best]))
            self.Cs_ = 1 / (total * numpy.array(self.result_.detail("cross_validation", {}).get("lambda", [])))
        return self


def _weights(data: Data) -> Any:
    return data.matrices.get("sample_weights", numpy.ones((data.matrices["features"].shape[0], 1)))[:, 0]


def _penalties(inverses: Any, total: float) -> Any:
    """C multiplies the sum of the losses, and lambda stands beside their mean."""
    inverses = numpy.atleast_1d(numpy.asarray(inverses, dtype=float))
    if not (inverses > 0).all():
        raise ValueError(f"C must be positive, not {inverses.min()}.")
    return 1 / (inverses * (total or 1))
