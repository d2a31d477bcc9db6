"""Portfolios from their returns, beside NumPy's time for the covariance alone."""
from typing import Any, Iterator

import numpy

from harness import Harness, best_of, seconds, table

DAYS = 2520


def returns(assets: int, market: bool) -> Any:
    """Ten factors. A market that all assets follow leaves few of them in the portfolio; without one, most are."""
    random = numpy.random.default_rng(1)
    loadings = 0.003 * random.normal(size=(10, assets))
    loadings[0] += 0.01 * market
    own = random.normal(size=(DAYS, assets)) * random.uniform(0.005, 0.02, assets)
    return random.normal(size=(DAYS, 10)) @ loadings + own + random.normal(4e-4, 3e-4, assets)


def rows(harness: Harness) -> Iterator[list[object]]:
    path = harness.scratch / "returns.npy"
    for assets, allowed in (500, 2), (3000, 1):
        for market in True, False:
            data = returns(assets, market)
            numpy.save(path, data)
            command = ["portfolio", path, "--input", "returns", "--periods", 252]
            safest = harness.solve(*command, repetitions=15)
            frontier = harness.solve(*command, "--frontier", 50, repetitions=15)
            peer, _ = best_of(lambda: numpy.cov(data, rowvar=False))
            yield [f"{assets} assets, {'with' if market else 'without'} a market", len(safest["details"]["weights"]),
                   seconds(peer),
                   *(f"{seconds(result['solve_seconds'])}: {result['solve_seconds'] / peer:.2f} x, of {limit} x"
                     for result, limit in ((safest, allowed), (frontier, 3 * allowed)))]


def measure(harness: Harness) -> None:
    table(["Returns", "Assets held", "NumPy's covariance", "Least variance", "A frontier of 50"], rows(harness))
