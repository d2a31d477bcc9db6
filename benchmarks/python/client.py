"""The Python package beside scikit-learn, timed in Python, with the transfer."""
import os
import sys
from typing import Iterator

import numpy
from sklearn import linear_model

import regression
from harness import ROOT, Harness, best_of, seconds, table


def rows() -> Iterator[list[object]]:
    sys.path.insert(0, str(ROOT / "clients/python/src"))
    import facet
    for name, shape, parameters, repetitions, target in (("LassoCV", (100_000, 100, 20), {}, 7, "4 x"),
                                                         ("Lasso", (60, 8, 3), {"alpha": 0.1}, 500, "0.1 x")):
        job, _ = regression.made_up(*shape, False, 1)
        # The server is to be warm.
        best_of(lambda: getattr(facet, name)(**parameters, store=False).fit(job.features, job.target), 2 * repetitions)
        for order in "FC":
            features = numpy.array(job.features, order="F" if order == "F" else "C")
            ours, theirs = (best_of(lambda: model.fit(features, job.target), repetitions)[0] for model in (
                getattr(facet, name)(**parameters, store=False), getattr(linear_model, name)(**parameters)))
            yield [f"{name}, {shape[0]:,} x {shape[1]}, by {'column' if order == 'F' else 'row'}", seconds(ours),
                   seconds(theirs), f"{theirs / ours:.2f} x", target]


def measure(harness: Harness) -> None:
    os.environ["FACET_SERVER"] = harness.start()["grpc"]
    table(["A fit with store=False", "Facet", "scikit-learn", "Facet faster by", "Target"], rows())
