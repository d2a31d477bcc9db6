"""The manual's examples run as they are written."""
import os
import re
from pathlib import Path

import pytest


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_examples_end_optimal(page, monkeypatch, capsys):
    monkeypatch.chdir(os.environ.get("CHECKOUT") or Path(__file__).parents[3])
    examples = re.findall(r"```python\n(.*?)```", Path(page).read_text(encoding="utf-8"), re.DOTALL)
    assert examples
    for example in examples:
        exec(example, {})
        assert "optimal" in capsys.readouterr().out
