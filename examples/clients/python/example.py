"""Solves, watches, queries, and minimises a function of its own. Usage: example.py HOST:PORT (see docs/api.md)."""
import math
import queue
import sys
from typing import Any, Callable, Sequence

import grpc
from facet.v1 import data_pb2, objective_pb2, objective_pb2_grpc, run_pb2, run_service_pb2, run_service_pb2_grpc

Function = Callable[[Sequence[float]], tuple[float, list[float]]]


def solve(runs: Any) -> Any:
    """A small problem travels inline. The stream's last message holds the ended run, here without its large parts."""
    data = data_pb2.InlineData(
        matrices={"features": data_pb2.MatrixData(columns=2, row_major=True, values=[1, 0, 0, 1, 1, 1, 2, 1]),
                  "target": data_pb2.MatrixData(values=[3, 1, 3, 5])},
        texts={"columns": data_pb2.Texts(values=["dose", "age"])})
    spec = run_pb2.RunSpec(problem="lasso", parameters={"tau": "2"}, inline_data=data, tags=["python"])
    *_, last = runs.Solve(run_service_pb2.SolveRequest(spec=spec, summary_only=True))
    return last.run


def result(runs: Any, run_id: str) -> Any:
    """In pieces, since a result may be larger than the 4 MB that one message can have."""
    pieces = runs.GetResult(run_service_pb2.GetResultRequest(id=run_id))
    return run_pb2.SolveResult.FromString(b"".join(each.piece for each in pieces))


def watch(runs: Any, run_id: str) -> None:
    """Works live or afterwards. To resume, pass one more than the last sequence number as from_sequence."""
    for event in runs.WatchRun(run_service_pb2.WatchRunRequest(id=run_id, summary_only=True)):
        for iterate in event.trace.iterates:
            print(f"iteration {iterate.iteration}: objective {iterate.objective:.6g}, gap {iterate.gap:.2g}")


def minimize(channel: grpc.Channel, function: Function, dimension: int) -> Any:
    """The server sends points of the simplex, and this side answers with the value and the gradient."""
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    requests.put(objective_pb2.MinimizeRequest(start=objective_pb2.MinimizeStart(dimension=dimension, tags=["python"])))
    try:
        for event in objective_pb2_grpc.ObjectiveServiceStub(channel).Minimize(iter(requests.get, None)):
            if event.HasField("evaluate"):
                value, gradient = function(event.evaluate.values)
                answer = objective_pb2.Evaluation(value=value, gradient=gradient)
                requests.put(objective_pb2.MinimizeRequest(evaluation=answer))
    finally:
        requests.put(None)
    return event.run


def surprise(point: Sequence[float]) -> tuple[float, list[float]]:
    """Minus the log-likelihood of the counts 1, 3 and 6. Infinity turns the solver back from the boundary."""
    if min(point) == 0:
        return math.inf, []
    pairs = list(zip([1, 3, 6], point))
    return -sum(count * math.log(share) for count, share in pairs), [-count / share for count, share in pairs]


def main(address: str) -> None:
    with grpc.insecure_channel(address) as channel:
        runs = run_service_pb2_grpc.RunServiceStub(channel)
        run = solve(runs)
        print(f"dose: {result(runs, run.id).details['weights']['dose']:.3f}")
        watch(runs, run.id)
        shares = minimize(channel, surprise, 3).result.solution.values
        print("shares:", " ".join(f"{share:.3f}" for share in shares))
        found = runs.ListRuns(run_service_pb2.ListRunsRequest(tag="python", page_size=2)).runs
        print("newest:", " ".join(each.spec.problem for each in found))


if __name__ == "__main__":
    main(sys.argv[1])
