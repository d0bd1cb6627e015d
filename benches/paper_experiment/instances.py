"""Seeded instances of the paper's experiment, and their two encodings."""

import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations

COUNTING_SCOPE = 5
COUNTING_BOUND = 3

Scope = tuple[int, ...]


@dataclass(frozen=True)
class Instance:
    """Tasks count from 0, and each user is the set of tasks that they may do."""

    tasks: int
    users: list[frozenset[int]]
    separations: list[Scope]
    at_most: list[Scope]
    at_least: list[Scope]

    def matrix(self) -> str:
        """The instance in the matrix format."""
        kinds = {
            "sod": self.separations,
            f"at most {COUNTING_BOUND}": self.at_most,
            f"at least {COUNTING_BOUND}": self.at_least,
        }
        rules = [
            f"{kind} scope {' '.join(str(task + 1) for task in scope)}"
            for kind, scopes in kinds.items()
            for scope in scopes
        ]
        rows = [
            f"user {number}: {' '.join(str(int(task in user)) for task in range(self.tasks))}"
            for number, user in enumerate(self.users, 1)
        ]
        sizes = {"Steps": self.tasks, "Users": len(rows), "Constraints": len(rules)}
        header = [f"#{name}: {size}" for name, size in sizes.items()]
        return "\n".join([*header, "Authorizations:", *rows, "Constraints:", *rules, ""])

    def pseudo_boolean(self) -> str:
        """The instance in the OPB format, with a variable for each task and authorized user."""
        numbers: dict[object, int] = {}

        def total(sign: str, names: Iterable[object]) -> str:
            variables = (numbers.setdefault(name, len(numbers) + 1) for name in names)
            return " ".join(f"{sign}1 x{variable}" for variable in variables)

        def does(user: int, scope: Scope) -> list[object]:
            return [(task, user) for task in scope if task in self.users[user]]

        def users_of(scope: Scope) -> list[int]:
            return [user for user in range(len(self.users)) if does(user, scope)]

        def constraints() -> Iterator[str]:
            for task in range(self.tasks):
                yield f"{total('+', ((task, user) for user in users_of((task,))))} = 1"
            for scope in self.separations:
                both = (does(user, scope) for user in users_of(scope))
                yield from (f"{total('-', pair)} >= -1" for pair in both if len(pair) > 1)
            # A counting constraint has a variable for each user, which says that they take part.
            for number, scope in enumerate(self.at_most):
                counted = {user: ("most", number, user) for user in users_of(scope)}
                for user, name in counted.items():
                    for assignment in does(user, scope):
                        yield f"{total('+', [name])} {total('-', [assignment])} >= 0"
                yield f"{total('-', counted.values())} >= {-COUNTING_BOUND}"
            for number, scope in enumerate(self.at_least):
                counted = {user: ("least", number, user) for user in users_of(scope)}
                for user, name in counted.items():
                    yield f"{total('+', does(user, scope))} {total('-', [name])} >= 0"
                yield f"{total('+', counted.values())} >= {COUNTING_BOUND}"

        lines = [f"{constraint} ;" for constraint in constraints()]
        return "\n".join([f"* #variable= {len(numbers)} #constraint= {len(lines)}", *lines, ""])


def generate(tasks: int, users: int, separated: int, counting: int, seed: int) -> Instance:
    """An instance with `separated` percent of the pairs of tasks apart, and `counting`
    constraints each of at most and at least. Each user may do up to half of the tasks.

    The constraints do not depend on the number of users.
    """
    rng = random.Random(f"{tasks} {separated} {counting} {seed}")
    pairs: list[Scope] = list(combinations(range(tasks), 2))
    separations = rng.sample(pairs, len(pairs) * separated // 100)
    scopes = [tuple(rng.sample(range(tasks), COUNTING_SCOPE)) for _ in range(2 * counting)]
    sizes = (rng.randint(1, tasks // 2) for _ in range(users))
    lists = [frozenset(rng.sample(range(tasks), size)) for size in sizes]
    return Instance(tasks, lists, separations, scopes[:counting], scopes[counting:])


def with_late_failure(instance: Instance) -> Instance:
    """Adds three separated tasks that only two users may do.

    Those two have few tasks and so a late turn, and until then no lookahead sees the shortage.
    The engine has to build every pattern, over nearly all the users.
    """
    crowd = range(instance.tasks, instance.tasks + 3)
    return replace(
        instance,
        tasks=crowd.stop,
        users=[*instance.users, frozenset(crowd), frozenset(crowd)],
        separations=[*instance.separations, *combinations(crowd, 2)],
    )
