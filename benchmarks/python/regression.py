"""Regression as people run it: cross-validated or penalised, beside glmnet and scikit-learn."""
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator

import numpy
import scipy.sparse
from sklearn.datasets import dump_svmlight_file, load_svmlight_file
from sklearn.linear_model import Lasso, LassoCV
from sklearn.preprocessing import scale

import peers
import solvers
from harness import Harness, Json, best_of, table

# Rows, columns, true coefficients, logistic, and the ratio to reach. The other seed and shapes guard against tuning.
TABLES = [(100_000, 100, 20, False, 10), (2000, 1000, 50, False, 5), (200, 20_000, 20, False, 5),
          (50_000, 100, 20, True, 5)]
OTHER_TABLES = [(30_000, 300, 50, False, 10), (1500, 1200, 20, False, 5), (400, 10_000, 50, False, 5),
                (20_000, 200, 50, True, 5), (300, 5000, 20, True, 5)]
UNSEEN_ROWS = 3000


@dataclass
class Job:
    name: str
    features: Any
    target: Any
    logistic: bool

    def rows(self, chosen: Any) -> "Job":
        return Job(self.name, self.features[chosen], self.target[chosen], self.logistic)

    def loss(self, model: Any) -> float:
        """The mean loss of an intercept followed by coefficients."""
        predictions = model[0] + self.features @ model[1:]
        terms = numpy.logaddexp(0, -self.target * predictions) if self.logistic else (predictions - self.target) ** 2
        return float(terms.mean())

    def arguments(self, scratch: Path) -> list[object]:
        problem = "logistic" if self.logistic else "lasso"
        if scipy.sparse.issparse(self.features):
            dump_svmlight_file(self.features, self.target, str(scratch / "job.svm"), zero_based=False)
            return [problem, scratch / "job.svm"]
        numpy.save(scratch / "job.npy", numpy.column_stack([self.features, self.target]))
        return [problem, scratch / "job.npy"]

    def model(self, result: Json) -> Any:
        model = numpy.zeros(1 + self.features.shape[1])
        model[0] = result["details"]["intercept"]
        for column, weight in result["details"]["weights"].items():
            model[int(column)] = weight
        return model


def made_up(rows: int, columns: int, true: int, logistic: bool, seed: int) -> tuple[Job, Job]:
    """A table of correlated normal columns whose noise has a third of the signal's variance, and unseen rows of it."""
    random = numpy.random.default_rng(seed)
    features = random.normal(size=(columns, rows + UNSEEN_ROWS))
    for column in range(1, columns):
        features[column] = 0.6 * features[column - 1] + 0.8 * features[column]
    signal = random.normal(size=true) @ features[random.choice(columns, true, replace=False)]
    target = signal + random.normal(size=len(signal)) * signal.std() / 3 ** 0.5
    job = Job(f"{'Logistic' if logistic else 'Lasso'}, {rows:,} x {columns:,}", features.T,
              numpy.sign(target) if logistic else target, logistic)
    seen = job.rows(slice(rows))
    seen.features = numpy.asfortranarray(seen.features)
    return seen, job.rows(slice(rows, None))


def made_up_text(documents: int, words: int, length: int, seed: int) -> Job:
    """Counts of words whose frequencies follow Zipf's law, and a class that some of the commoner ones decide."""
    random = numpy.random.default_rng(seed)
    frequencies = 1 / numpy.arange(10, words + 10)
    used = random.permutation(words)[random.choice(words, documents * length, p=frequencies / frequencies.sum())]
    counts = scipy.sparse.csr_matrix((numpy.ones(len(used)), (numpy.arange(len(used)) // length, used)))
    signal = counts @ (random.normal(size=counts.shape[1]) * (random.random(counts.shape[1]) < 0.1))
    labels = numpy.where(signal + random.normal(size=documents) * signal.std() / 2 > numpy.median(signal), 1.0, -1.0)
    return Job(f"Made-up text, {documents:,} x {words:,}", counts, labels, True)


def cross_validate(harness: Harness, job: Job) -> tuple[Json, peers.Timing, Any]:
    result = harness.solve(*job.arguments(harness.scratch), "--scale", "standard")
    return result, *peers.cv_glmnet(job.features, job.target, job.logistic, harness.scratch)


def compare(harness: Harness, job: Job, unseen: Job | None, target: float) -> solvers.Row:
    """Without unseen rows, both sides fit again on two thirds of the rows, and are judged on the rest."""
    result, glmnet, model = cross_validate(harness, job)
    timings = [glmnet]
    if not job.logistic:
        scaled = scale(job.features)
        timings.append(peers.Timing("LassoCV", best_of(lambda: LassoCV(cv=5).fit(scaled, job.target))[0], True))
    row = solvers.row(job.name, result, timings, target)
    if unseen is None:
        kept = numpy.random.default_rng(1).permutation(len(job.target)) % 3 > 0
        unseen = job.rows(~kept)
        result, _, model = cross_validate(harness, job.rows(kept))
    return [*row, f"{unseen.loss(job.model(result)) / unseen.loss(model):.3f}"]


def public_jobs(harness: Harness) -> Iterator[tuple[Job, float]]:
    folder = harness.data / "logistic"
    yield Job("Madelon", numpy.loadtxt(folder / "madelon_train.data.gz"),
              numpy.loadtxt(folder / "madelon_train.labels"), True), 10
    for name, target in ("dexter", 3), ("farm-ads", 2):
        features, labels = load_svmlight_file(str(folder / f"{name}.libsvm.gz"))
        yield Job(name.capitalize(), features, labels, True), target


def cross_validated(harness: Harness) -> None:
    def rows() -> Iterator[solvers.Row]:
        for count, columns, true, logistic, target in TABLES:
            yield compare(harness, *made_up(count, columns, true, logistic, 1), target)
        for job, ratio in public_jobs(harness):
            yield compare(harness, job, None, ratio)

    table([*solvers.HEADINGS, "Loss on unseen rows, over glmnet's"], rows())


def cross_validated_others(harness: Harness) -> None:
    def rows() -> Iterator[solvers.Row]:
        for count, columns, true, logistic, target in OTHER_TABLES:
            yield compare(harness, *made_up(count, columns, true, logistic, 2), target)
        yield compare(harness, made_up_text(2000, 40_000, 80, seed=2), None, 2)

    table([*solvers.HEADINGS, "Loss on unseen rows, over glmnet's"], rows())


def penalised(harness: Harness) -> Iterator[solvers.Row]:
    """The peer is timed at its default tolerance, on columns that are scaled already."""
    for seed, shapes in enumerate([TABLES[:2], OTHER_TABLES[:2]], start=1):
        for rows, columns, true, _, _ in shapes:
            job, _ = made_up(rows, columns, true, False, seed)
            scaled = numpy.asfortranarray(scale(job.features))
            penalty = abs(scaled.T @ (job.target - job.target.mean())).max() / rows / 100
            result = harness.solve(*job.arguments(harness.scratch), "--scale", "standard", "--lambda", penalty)
            spent, _ = best_of(lambda: Lasso(alpha=penalty, precompute=True).fit(scaled, job.target))
            yield solvers.row(f"{job.name}, a hundredth of the largest lambda", result,
                              [peers.Timing("scikit-learn", spent, True)], 1)


def texts(harness: Harness) -> Iterator[solvers.Row]:
    for documents, words, tau in (500, 30_000, 100), (3000, 100_000, 400):
        job = made_up_text(documents, words, 80, seed=3)
        result, timings = solvers.regression(harness, job.features, job.target, *job.arguments(harness.scratch),
                                             "--no-intercept", "--tau", tau)
        yield solvers.row(f"{job.name}, tau {tau}", result, timings, 1.5)
