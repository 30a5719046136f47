"""The other solvers, each on one thread and cut off when it cannot be the fastest.

A peer is a function that puts a problem into the solver's own format, which is not timed, and
returns the function that sets the solver up and solves, which is.
"""

import math
import multiprocessing
import time
from collections.abc import Callable
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import clarabel
import highspy
import numpy as np
import osqp
import piqp
from scipy import sparse

from bench.problem import Floats, Problem
from bench.report import PeerRun, duration

# Returns the optimal cost, or None if the solver gave up.
Solve = Callable[[], float | None]

LONGEST_WAIT = 120.0
SHORTEST_WAIT = 1.0


def with_bounds_as_rows(problem: Problem) -> tuple[Any, Floats, Floats]:
    bounded = np.isfinite(problem.lower) | np.isfinite(problem.upper)
    identity = sparse.identity(len(bounded), format="csr")[bounded]
    return (
        sparse.vstack([problem.matrix, identity], format="csr"),
        np.concatenate([problem.row_lower, problem.lower[bounded]]),
        np.concatenate([problem.row_upper, problem.upper[bounded]]),
    )


def piqp_arguments(problem: Problem) -> dict[str, Any]:
    """The keywords of PIQP's `setup`, any of which `update` takes too."""
    equal = problem.row_lower == problem.row_upper
    return {
        "P": problem.hessian(),
        "c": problem.cost,
        "A": problem.matrix[equal].tocsc(),
        "b": problem.row_lower[equal],
        "G": problem.matrix[~equal].tocsc(),
        "h_l": problem.row_lower[~equal],
        "h_u": problem.row_upper[~equal],
        "x_l": problem.lower,
        "x_u": problem.upper,
    }


def prepare_piqp(problem: Problem) -> Solve:
    arguments = piqp_arguments(problem)

    def solve() -> float | None:
        solver = piqp.SparseSolver()
        solver.setup(**arguments)
        return problem.objective(solver.result.x) if solver.solve() == piqp.PIQP_SOLVED else None

    return solve


def prepare_clarabel(problem: Problem) -> Solve:
    matrix, lower, upper = with_bounds_as_rows(problem)
    equal = lower == upper
    capped, floored = np.isfinite(upper) & ~equal, np.isfinite(lower) & ~equal
    rows = sparse.vstack([matrix[equal], matrix[capped], -matrix[floored]], format="csc")
    sides = np.concatenate([upper[equal], upper[capped], -lower[floored]])
    cones = [clarabel.ZeroConeT(equal.sum()), clarabel.NonnegativeConeT(len(sides) - equal.sum())]
    hessian = problem.hessian()
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.max_threads = 1

    def solve() -> float | None:
        found = clarabel.DefaultSolver(hessian, problem.cost, rows, sides, cones, settings).solve()
        return found.obj_val + problem.constant if str(found.status) == "Solved" else None

    return solve


def prepare_osqp(problem: Problem) -> Solve:
    matrix, lower, upper = with_bounds_as_rows(problem)
    hessian, rows = problem.hessian(), matrix.tocsc()
    # Its default of 1e-3 falls far short of the six digits to which the costs must agree.
    settings = {"eps_abs": 1e-6, "eps_rel": 1e-6, "max_iter": 10**6, "verbose": False}

    def solve() -> float | None:
        solver = osqp.OSQP()
        solver.setup(hessian, problem.cost, rows, lower, upper, **settings)
        found = solver.solve(raise_error=False)
        return problem.objective(found.x) if found.info.status == "solved" else None

    return solve


def highs_model(problem: Problem) -> Any:
    model = highspy.HighsModel()
    lp, matrix, hessian = model.lp_, problem.matrix.tocsc(), problem.hessian()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.offset_, lp.col_cost_ = problem.constant, problem.cost
    lp.col_lower_, lp.col_upper_ = problem.lower, problem.upper
    lp.row_lower_, lp.row_upper_ = problem.row_lower, problem.row_upper
    pairs = [(lp.a_matrix_, matrix)]
    if hessian.nnz:
        model.hessian_.dim_ = lp.num_col_
        pairs.append((model.hessian_, hessian))
    for target, source in pairs:
        target.start_, target.index_, target.value_ = source.indptr, source.indices, source.data
    return model


def read_mps(path: Path) -> Problem:
    """A linear program, such as netwatt's export of a model."""
    reader = highspy.Highs()
    reader.setOptionValue("output_flag", False)
    reader.readModel(str(path))
    lp = reader.getLp()
    entries = (lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_)
    return Problem(
        cost=np.array(lp.col_cost_),
        quadratic=np.zeros(lp.num_col_),
        lower=np.array(lp.col_lower_),
        upper=np.array(lp.col_upper_),
        matrix=sparse.csc_matrix(entries, (lp.num_row_, lp.num_col_)).tocsr(),
        row_lower=np.array(lp.row_lower_),
        row_upper=np.array(lp.row_upper_),
        constant=lp.offset_,
    )


def prepare_highs(problem: Problem, method: str = "choose") -> Solve:
    model = highs_model(problem)
    options = {"output_flag": False, "threads": 1, "solver": method, "run_crossover": "off"}

    def solve() -> float | None:
        solver = highspy.Highs()
        for option, value in options.items():
            solver.setOptionValue(option, value)
        solver.passModel(model)
        solver.run()
        solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return solver.getObjectiveValue() if solved else None

    return solve


def _repeat(prepare: Callable[[], Solve], pipe: Connection) -> None:
    solve = prepare()
    pipe.send("prepared")
    spent = 0.0
    for _ in range(9):
        began = time.perf_counter()
        cost = solve()
        seconds = time.perf_counter() - began
        pipe.send((seconds, cost))
        spent += seconds
        if spent > 1 or cost is None:
            return


def time_peer(name: str, prepare: Callable[[], Solve], limit: float = LONGEST_WAIT) -> PeerRun:
    """The best of a few solves, in a process that is ended if one takes over `limit` seconds."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_repeat, args=(prepare, sender))
    process.start()
    sender.close()
    results: list[tuple[float, float | None]] = []
    failure = f"cut off after {duration(limit)}"
    try:
        receiver.recv()
        while receiver.poll(limit):
            results.append(receiver.recv())
    except EOFError:
        failure = "gave up" if results else "crashed"
    finally:
        process.kill()
        process.join()
    solved = [(seconds, cost) for seconds, cost in results if cost is not None]
    return PeerRun(name, *min(solved)) if solved else PeerRun(name, failure=failure)


def race(forms: list[Problem], only: str | None = None) -> list[PeerRun]:
    """Each peer's best time over equivalent forms, cut off a little past the best before it."""
    peers: dict[str, Callable[[Problem], Solve]] = {
        "PIQP": prepare_piqp,
        "Clarabel": prepare_clarabel,
        "HiGHS": prepare_highs,
    }
    if not forms[0].quadratic.any():
        peers = {"HiGHS": prepare_highs} | peers  # First, as it solves these most reliably.
        peers["HiGHS interior point"] = partial(prepare_highs, method="ipm")
    peers["OSQP"] = prepare_osqp  # Last: its answer may be quick but too rough to set the pace.
    fastest = math.inf
    best: dict[str, PeerRun] = {}
    for name, prepare in peers.items():
        if only not in (None, name):
            continue
        for form in forms:
            limit = min(max(1.1 * fastest, SHORTEST_WAIT), LONGEST_WAIT)
            run = time_peer(name, partial(prepare, form), limit)
            fastest = min(fastest, run.seconds)
            if name not in best or run.seconds < best[name].seconds:
                best[name] = run
    return list(best.values())
