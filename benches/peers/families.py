"""Seeded families of instances, each hard in its own way."""

from collections.abc import Callable, Sequence
from itertools import combinations
from random import Random

from instance import Instance, Kind, Rule


class Dice(Random):
    def specialists(self, tasks: int, users: int) -> list[set[int]]:
        """Users with between one task and half of them, as in the published experiments."""
        return [set(self.sample(range(tasks), self.randint(1, tasks // 2))) for _ in range(users)]

    def uniform_users(self, tasks: int, users: int, share: float) -> list[set[int]]:
        return [{task for task in range(tasks) if self.random() < share} for _ in range(users)]

    def separations(self, tasks: Sequence[int], fewest: int, most: int) -> list[Rule]:
        pairs = self.sample(list(combinations(tasks, 2)), self.randint(fewest, most))
        return [Rule("separation", list(pair)) for pair in pairs]

    def counting(
        self, kind: Kind, tasks: Sequence[int], count: int, bound: int = 3, width: int = 5
    ) -> list[Rule]:
        return [Rule(kind, self.sample(tasks, width), bound) for _ in range(count)]

    def group(self, users: int, size: int) -> frozenset[int]:
        return frozenset(self.sample(range(users), size))


def _experiment(dice: Dice, size: int, fewest: int, most: int) -> Instance:
    tasks = range(size)
    rules = dice.separations(tasks, fewest, most)
    rules += dice.counting("at-most", tasks, size) + dice.counting("at-least", tasks, size)
    return Instance(size, dice.specialists(size, 10 * size), rules)


def paper(dice: Dice) -> Instance:
    return _experiment(dice, dice.choice([16, 20, 24]), 10, 45)


def threshold(dice: Dice) -> Instance:
    return _experiment(dice, 40, 62, 88)


def sparse(dice: Dice) -> Instance:
    tasks = range(60)
    rules = dice.separations(tasks, 150, 200) + dice.counting("at-most", tasks, 32)
    return Instance(60, dice.uniform_users(60, 500, 0.2), rules)


def wide(dice: Dice) -> Instance:
    tasks = range(30)
    rules = dice.separations(tasks, 70, 110) + dice.counting("at-most", tasks, 7, 4, 11)
    rules += dice.counting("at-least", tasks, 3, 6, 10)
    return Instance(30, dice.specialists(30, 300), rules)


def scarce(dice: Dice) -> Instance:
    return Instance(56, dice.uniform_users(56, 9, 0.7), dice.separations(range(56), 630, 720))


def teams(dice: Dice) -> Instance:
    tasks, users = range(32), 320
    rules = dice.separations(tasks, 55, 95) + dice.counting("at-most", tasks, 20)
    for _ in range(8):
        shuffled = dice.sample(range(users), users)
        quarters = tuple(frozenset(shuffled[start::4]) for start in range(4))
        halves = (dice.group(users, users // 2), dice.group(users, users // 2))
        rules.append(Rule("team", dice.sample(tasks, 3), groups=quarters))
        rules.append(Rule("dependent", dice.sample(tasks, 2), groups=halves))
    for _ in range(3):
        rules.append(Rule("super-user", dice.sample(tasks, 5), 3, (dice.group(users, 20),)))
    return Instance(32, dice.specialists(32, users), rules)


def pigeons(dice: Dice) -> Instance:
    tasks = range(40)
    crowd = dice.sample(tasks, dice.randint(12, 14))
    authorized = [own.difference(crowd) for own in dice.specialists(40, 200)]
    for own in dice.sample(authorized, len(crowd) - dice.randint(0, 1)):
        own |= {task for task in crowd if dice.random() < 0.9}
    rules = [Rule("separation", list(pair)) for pair in combinations(crowd, 2)]
    rules += dice.separations(tasks, 30, 30) + dice.counting("at-most", tasks, 8, 4)
    return Instance(40, authorized, rules)


def buried(dice: Dice) -> Instance:
    tasks = dice.sample(range(60), 60)
    tight, loose = tasks[:12], tasks[12:]
    rules = dice.separations(tight, 16, 26) + dice.counting("at-most", tight, 14)
    rules += dice.separations(tasks, 40, 40) + dice.counting("at-most", loose, 18)
    dice.shuffle(rules)
    return Instance(60, dice.specialists(60, 600), rules)


FAMILIES: dict[str, Callable[[Dice], Instance]] = {
    family.__name__: family
    for family in (sparse, threshold, teams, scarce, wide, paper, buried, pigeons)
}


def generate(family: str, seed: int) -> Instance:
    return FAMILIES[family](Dice(f"{family}/{seed}"))
