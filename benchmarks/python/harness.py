"""Runs Facet and the Java tools, times peers, and prints tables."""
import json
import os
import subprocess
import time
from pathlib import Path
from typing import Any, Callable, Iterable, Sequence

ROOT = Path(__file__).resolve().parents[2]
Json = dict[str, Any]


class Harness:
    """A scratch folder with a server of its own."""

    def __init__(self, scratch: Path, data: Path) -> None:
        self.scratch = scratch
        self.data = data
        self.home = scratch / "home"
        self.environment = {**os.environ, "FACET_HOME": str(self.home)}
        self.environment.pop("FACET_SERVER", None)

    def command(self, *arguments: object) -> list[str]:
        return [str(ROOT / "facet"), *map(str, arguments), "--json"]

    def facet(self, *arguments: object) -> Json:
        done = subprocess.run(self.command(*arguments), env=self.environment, capture_output=True, text=True)
        if done.returncode not in (0, 3):
            raise RuntimeError(done.stderr)
        answer: Json = json.loads(done.stdout)
        return answer

    def solve(self, *arguments: object, repetitions: int = 7) -> Json:
        """The fastest of several solves, each of which must be certified. Long ones are repeated less."""
        results: list[Json] = []
        while len(results) < repetitions and sum(result["solve_seconds"] for result in results) < 8:
            results.append(self.facet("solve", *arguments))
            if results[-1]["status"] != "optimal":
                raise RuntimeError(f"{arguments}: {results[-1]['message']}")
        return min(results, key=lambda result: float(result["solve_seconds"]))

    def start(self, fresh: bool = False) -> Json:
        """Starts the server, and waits until it has warmed its kernels."""
        if fresh:
            self.stop()
            self.home = self.home.with_name(self.home.name + "+")
            self.environment["FACET_HOME"] = str(self.home)
        status = self.facet("server", "start")
        while "kernels are warm" not in (self.home / "server.log").read_text():
            time.sleep(0.5)
        return status

    def stop(self) -> None:
        self.facet("server", "stop")

    def java(self, tool: str, *arguments: object) -> list[float]:
        target = ROOT / "benchmarks/target"
        done = subprocess.run(["java", f"@{ROOT}/deploy/bin/solver.options", "-cp", f"{target}/classes:{target}/lib/*",
                               f"dev.facet.benchmarks.{tool}", *map(str, arguments)], capture_output=True, text=True)
        if done.returncode != 0:
            raise RuntimeError(done.stderr)
        return [float(word) for word in done.stdout.split()]

    def measured(self, *arguments: object) -> tuple[Json, float, float]:
        """A command's answer, its wall time, and its peak memory in bytes."""
        start = time.perf_counter()
        with subprocess.Popen(self.command(*arguments), env=self.environment, stdout=subprocess.PIPE,
                              stderr=subprocess.DEVNULL) as process:
            assert process.stdout is not None
            output = process.stdout.read()
            usage = os.wait4(process.pid, 0)[2]
        return json.loads(output), time.perf_counter() - start, 1024.0 * usage.ru_maxrss


def best_of(work: Callable[[], Any], repetitions: int = 7) -> tuple[float, Any]:
    """The least time of several repetitions, and the last answer. Long work is repeated less."""
    times: list[float] = []
    answer = None
    while len(times) < repetitions and sum(times) < 3:
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return min(times), answer


def seconds(value: float) -> str:
    return f"{value:.3g} s"


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("\n| " + " | ".join(headings) + " |\n|" + "---|" * len(headings), flush=True)
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
