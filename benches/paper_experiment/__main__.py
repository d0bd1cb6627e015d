"""Repeats the paper's experiment: the iterative engine beside SAT4J, then with ever more users.

Both solvers are timed only while they solve, and SAT4J in a JVM that has been warmed up.
A time-out counts as the time limit, so a ratio with SAT4J time-outs is a lower bound.
"""

import argparse
import json
import shutil
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from instances import Instance, generate, with_late_failure

HERE = Path(__file__).resolve().parent
JARS = [Path(f"/usr/share/java/org.sat4j.{part}.jar") for part in ("core", "pb")]

# The percentage of task pairs that are separated, and the counting constraints of each kind a task.
LOADS = {"light": (10, 0.5), "medium": (15, 1.0), "heavy": (25, 1.25)}


@dataclass(frozen=True)
class Run:
    """One solver on one instance."""

    verdict: str
    seconds: float
    patterns: int = 0
    users_visited: int = 0
    work: int = 0


def run_wsp(program: Path, instance: Instance, limit: int) -> Run:
    """Solves with the iterative engine, which checks each plan before it answers."""
    options = ["--engine=iterative", "--json", "--stats", f"--timeout={limit}"]
    command = [str(program), "solve", *options, "--memory-limit=4096", "-"]
    done = subprocess.run(
        command, input=instance.matrix(), capture_output=True, text=True, check=False
    )
    if done.returncode not in (0, 1, 3):
        sys.exit(f"{program} failed: {done.stderr or done.stdout}")
    answer = json.loads(done.stdout)
    figures = (
        answer["statistics"][name] for name in ("seconds", "patterns", "users_visited", "work")
    )
    return Run(answer["verdict"], *figures)


def run_sat4j(instances: list[Instance], limit: int) -> list[Run]:
    """Solves all the instances in one JVM, after some that only warm it up."""
    warm_up = [generate(12, 120, 15, 10, seed) for seed in range(5)]
    with tempfile.TemporaryDirectory() as folder:
        paths = []
        for number, instance in enumerate(warm_up + instances):
            paths.append(Path(folder, f"{number}.opb"))
            paths[-1].write_text(instance.pseudo_boolean())
        jars = ":".join(map(str, JARS))
        command = ["java", "-cp", jars, str(HERE / "TimeSat4j.java"), str(limit)]
        listing = "".join(f"{path}\n" for path in paths)
        done = subprocess.run(command, input=listing, stdout=subprocess.PIPE, text=True, check=True)
    answers = [line.split() for line in done.stdout.splitlines()[len(warm_up) :]]
    return [Run(verdict, float(seconds)) for verdict, seconds in answers]


def print_row(*cells: object) -> None:
    """Prints a row of a Markdown table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*titles: str) -> None:
    """Starts a Markdown table."""
    print_row(*titles)
    print_row(*["---"] * len(titles))


def print_comparison(tasks: int, load: str, pairs: list[tuple[Run, Run]]) -> None:
    """Prints one row for some instances, each as the runs of wsp and of SAT4J."""
    ours, theirs = zip(*pairs, strict=True)
    means = [statistics.mean(run.seconds for run in runs) for runs in (ours, theirs)]
    unknown = [sum(run.verdict == "unknown" for run in runs) for runs in (ours, theirs)]
    print_row(
        tasks,
        load,
        f"{sum(run.verdict == 'sat' for run in ours)} of {len(ours)}",
        max(run.patterns for run in ours),
        *(f"{1000 * mean:.1f}" for mean in means),
        f"{unknown[0]}, {unknown[1]}",
        f"{means[1] / means[0]:.0f}",
        f"{statistics.median(peer.seconds / own.seconds for own, peer in pairs):.0f}",
    )


def compare(program: Path, sizes: list[int], seeds: int, limit: int) -> None:
    """Runs both solvers with ten users a task, and fails if they disagree."""
    print_header(
        *("tasks", "constraints", "satisfiable", "most patterns", "wsp mean ms", "SAT4J mean ms"),
        *("unknown: wsp, SAT4J", "ratio of means", "median ratio"),
    )
    for tasks in sizes:
        instances = [
            generate(tasks, 10 * tasks, separated, round(counting * tasks), seed)
            for separated, counting in LOADS.values()
            for seed in range(seeds)
        ]
        ours = [run_wsp(program, instance, limit) for instance in instances]
        pairs = list(zip(ours, run_sat4j(instances, limit), strict=True))
        for number, (own, peer) in enumerate(pairs):
            if {own.verdict, peer.verdict} == {"sat", "unsat"}:
                sys.exit(f"the solvers disagree on instance {number} of {tasks} tasks")
        for place, load in enumerate(LOADS):
            print_comparison(tasks, load, pairs[place * seeds : (place + 1) * seeds])
        print_comparison(tasks, "all", pairs)


def scale(program: Path, limit: int) -> None:
    """Doubles the users of one schema. Time is at most linear if the time a user does not rise."""
    print_header("users", "users visited", "most patterns", "ms", "µs a user", "steps a user")
    for users in (250, 500, 1000, 2000, 4000, 8000, 16000):
        run = run_wsp(program, with_late_failure(generate(12, users, 30, 6, 0)), limit)
        if run.verdict != "unsat":
            sys.exit(f"with {users} users the verdict is {run.verdict}, not unsat")
        times = f"{1e3 * run.seconds:.1f}", f"{1e6 * run.seconds / users:.0f}"
        print_row(users, run.users_visited, run.patterns, *times, run.work // users)


def main() -> None:
    """Prints both tables."""
    parser = argparse.ArgumentParser(prog="paper_experiment", description=__doc__)
    built = HERE.parents[1] / "target/release/wsp"
    parser.add_argument("--wsp", type=Path, default=built, help="the program to time")
    parser.add_argument("--tasks", type=int, nargs="*", default=[16, 20, 24], help="the sizes")
    parser.add_argument("--seeds", type=int, default=4, help="instances for each size and load")
    parser.add_argument("--limit", type=int, default=20, help="seconds for each instance")
    arguments = parser.parse_args()
    if min(arguments.seeds, arguments.limit) < 1 or not all(6 <= k <= 32 for k in arguments.tasks):
        parser.error("--seeds and --limit must be at least 1, and --tasks from 6 to 32")
    if not arguments.wsp.is_file():
        parser.error(f"{arguments.wsp} is missing: run `cargo build --release`")
    if arguments.tasks:
        if not (shutil.which("javac") and all(jar.is_file() for jar in JARS)):
            parser.error(
                "SAT4J or a JDK is missing: run `apt-get install sat4j default-jdk-headless`"
            )
        compare(arguments.wsp, arguments.tasks, arguments.seeds, arguments.limit)
        print()
    scale(arguments.wsp, arguments.limit)


if __name__ == "__main__":
    main()
