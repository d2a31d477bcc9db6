"""One real server for all tests, which the package itself starts with the `facet` on the path."""
import os
import subprocess

import numpy
import pytest


@pytest.fixture(scope="session", autouse=True)
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("home")
    for name in [name for name in os.environ if name.startswith("FACET_")]:
        del os.environ[name]
    os.environ.update(FACET_HOME=str(folder), FACET_WARM_UP="false", FACET_DRAIN_SECONDS="0")
    yield folder
    subprocess.run(["facet", "server", "stop"], check=True)


@pytest.fixture
def table():
    random = numpy.random.default_rng(1)
    features = random.normal(size=(150, 12))
    return features, features[:, :3] @ [3, -2, 1] + 5 + random.normal(size=150)
