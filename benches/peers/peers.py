"""Times one peer on the JSON at standard input, and prints [milliseconds, result].

Only the library's own call is timed, never the making of its input.
"""

import json
import statistics
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

Json = dict[str, Any]


def median_of(runs: int, work: Callable[[], Any]) -> tuple[float, Any]:
    times = []
    for _ in range(runs):
        begun = time.perf_counter()
        result = work()
        times.append(1000 * (time.perf_counter() - begun))
    return statistics.median(times), result


def assignment(case: Json) -> tuple[float, Any]:
    import ot

    costs = ot.dist(np.array(case["sources"]), np.array(case["targets"]))
    ones = np.ones(len(costs))
    spent, plan = median_of(3, lambda: ot.emd(ones, ones, costs, numItermax=10**9))
    return spent, float((plan * costs).sum())


def marching(case: Json) -> tuple[float, Any]:
    import skfmm

    speeds = np.array(case["speeds"]).reshape(-1, case["columns"])
    front = np.ma.MaskedArray(np.ones_like(speeds), speeds == 0)
    front.flat[case["goal"]] = 0
    spent, field = median_of(31, lambda: skfmm.travel_time(front, speeds, case["cell"]))
    return spent, field.filled(0).ravel().tolist()


def gestures(case: Json) -> tuple[float, Any]:
    """One warp for all six values, which is less work than Throng's four warps."""
    from dtaidistance import dtw_ndim

    series = np.array(case["series"])
    block = ((0, 1), (1, len(series)))
    spent, _ = median_of(
        5,
        lambda: dtw_ndim.distance_matrix_fast(
            series, window=8, block=block, compact=True, parallel=False
        ),
    )
    return spent, None


def mesh(case: Json) -> tuple[float, Any]:
    import igl

    rest, targets = np.array(case["rest"]), np.array(case["targets"])
    data = igl.ARAPData()
    data.max_iter = 4
    pinned = np.array(case["pinned"], dtype=np.int32)
    igl.arap_precomputation(rest, np.array(case["triangles"]), 2, pinned, data)
    spent, _ = median_of(301, lambda: igl.arap_solve(targets, data, rest))
    return spent, None


if __name__ == "__main__":
    peers = {peer.__name__: peer for peer in (assignment, marching, gestures, mesh)}
    json.dump(peers[sys.argv[1]](json.load(sys.stdin)), sys.stdout)
