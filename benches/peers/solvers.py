"""Runs wsp and its peers on one thread each.

wsp is timed as a whole process, start and reading included. A peer is timed only while it solves.
"""

import re
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from multiprocessing import Pipe, Process
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Literal

from encoding import Encoding
from ortools.sat.python import cp_model
from pysat.card import CardEnc
from pysat.solvers import Cadical195


@dataclass(frozen=True)
class Answer:
    verdict: Literal["sat", "unsat", "unknown"]
    seconds: float
    plan: list[int] = field(default_factory=list)


def wsp(program: Path, instance: Path, limit: float) -> Answer:
    command = [str(program), "solve", "--timeout", str(limit), str(instance)]
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    match done.returncode:
        case 0:
            return Answer(
                "sat", seconds, [int(u) - 1 for u in re.findall(r": u(\d+)", done.stdout)]
            )
        case 1:
            return Answer("unsat", seconds)
        case 3:
            return Answer("unknown", limit)
    raise RuntimeError(done.stderr)


def cadical(encoding: Encoding, limit: float) -> Answer:
    """CaDiCaL cannot be interrupted from Python, so it runs in a process that can be ended."""
    if not all(encoding.choices) or not all(encoding.clauses):
        return Answer("unsat", 0.0)
    receiver, sender = Pipe(duplex=False)
    process = Process(target=_cadical_process, args=(encoding, sender))
    process.start()
    sender.close()
    receiver.recv()
    answer: Answer = receiver.recv() if receiver.poll(limit) else Answer("unknown", limit)
    process.kill()
    process.join()
    return answer


def _cadical_process(encoding: Encoding, sender: "Connection[object, object]") -> None:
    solver, variables = Cadical195(bootstrap_with=encoding.clauses), encoding.variables
    for choices in encoding.choices:
        at_most_one = CardEnc.atmost(list(choices.values()), 1, top_id=variables)
        variables = max(variables, at_most_one.nv)
        solver.append_formula([*at_most_one.clauses, list(choices.values())])
    sender.send("loaded")
    start = time.perf_counter()
    is_satisfiable = solver.solve()
    seconds = time.perf_counter() - start
    if is_satisfiable:
        sender.send(Answer("sat", seconds, _plan(encoding, set(solver.get_model()).__contains__)))
    else:
        sender.send(Answer("unsat", seconds))


def cp_sat(encoding: Encoding, limit: float) -> Answer:
    model = cp_model.CpModel()
    variables = [model.new_bool_var("") for _ in range(encoding.variables + 1)]
    for choices in encoding.choices:
        model.add_exactly_one(variables[v] for v in choices.values())
    for clause in encoding.clauses:
        model.add_bool_or(variables[v] if v > 0 else ~variables[-v] for v in clause)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 0
    solver.parameters.max_time_in_seconds = limit
    status = solver.solve(model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        plan = _plan(encoding, lambda v: solver.boolean_value(variables[v]))
        return Answer("sat", solver.wall_time, plan)
    if status == cp_model.INFEASIBLE:
        return Answer("unsat", solver.wall_time)
    return Answer("unknown", limit)


def _plan(encoding: Encoding, is_true: Callable[[int], bool]) -> list[int]:
    return [next(u for u, v in choices.items() if is_true(v)) for choices in encoding.choices]


PEERS: dict[str, Callable[[Encoding, float], Answer]] = {"CaDiCaL": cadical, "CP-SAT": cp_sat}
