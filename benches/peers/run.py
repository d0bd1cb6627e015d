"""Times wsp beside CaDiCaL and CP-SAT, checks every answer, and writes a table and a plot."""

import argparse
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import families
import report
import solvers
from encoding import Encoding
from instance import Instance, read

TABLE = re.compile(r"(?<=<!-- make bench -->\n).*?(?=<!-- end -->)", re.DOTALL)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wsp", type=Path, default=Path("target/release/wsp"))
    parser.add_argument("--instances", type=Path, help="a folder of further instances")
    parser.add_argument("--families", nargs="*", choices=families.FAMILIES)
    parser.add_argument("--seeds", type=int, default=8, help="instances of each family")
    parser.add_argument("--limit", type=float, default=20, help="seconds for one instance")
    parser.add_argument("--docs", type=Path, help="the folder of performance.md, to update it")
    return parser.parse_args()


def cases(options: argparse.Namespace, scratch: Path) -> Iterator[tuple[str, Path, Instance]]:
    if options.instances:
        for path in sorted(path for path in options.instances.iterdir() if path.is_file()):
            try:
                yield options.instances.resolve().name, path, read(path)
            except ValueError as reason:
                print(f"leaving out {path.name}: {reason}", file=sys.stderr)
    for family in families.FAMILIES if options.families is None else options.families:
        for seed in range(1, options.seeds + 1):
            instance, path = families.generate(family, seed), scratch / f"{family}-{seed}.txt"
            path.write_text(instance.text())
            yield family, path, instance


def race(path: Path, instance: Instance, options: argparse.Namespace) -> report.Race:
    encoding = Encoding(instance)
    ours = solvers.wsp(options.wsp, path, options.limit)
    peers = {name: solve(encoding, options.limit) for name, solve in solvers.PEERS.items()}
    answers = {"wsp": ours, **peers}
    summary = ", ".join(f"{name} {a.verdict} in {a.seconds:.4f} s" for name, a in answers.items())
    print(f"{path.name}: {summary}", file=sys.stderr)
    for name, answer in answers.items():
        if answer.verdict == "sat" and not instance.is_solved_by(answer.plan):
            sys.exit(f"{name} gave an invalid plan for {path.name}")
    if {"sat", "unsat"} <= {answer.verdict for answer in answers.values()}:
        sys.exit(f"the solvers disagree on {path.name}")
    return report.Race(ours, min(peers.values(), key=lambda answer: answer.seconds))


def main() -> None:
    options = arguments()
    races: dict[str, list[report.Race]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        for name, path, instance in cases(options, Path(scratch)):
            races.setdefault(name, []).append(race(path, instance, options))
    table = report.table(races)
    print(table, end="")
    if options.docs:
        page = options.docs / "performance.md"
        page.write_text(TABLE.sub(lambda _: table, page.read_text(), count=1))
        report.plot(races, options.limit, options.docs / "performance.svg")


if __name__ == "__main__":
    main()
