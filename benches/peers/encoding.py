"""An instance as clauses, for the general-purpose solvers.

There is a variable for each task and authorized user, and one for each pair of tasks that a rule
compares. Stating the counting rules over pairs is by far the fastest known encoding.
"""

from itertools import combinations
from math import comb

from instance import Instance, Rule

# Beyond this many clauses, an at-most rule counts first appearances in place of listing subsets.
MOST_SUBSETS = 1000


class Encoding:
    """Clauses over variables from 1; each task's `choices` must also have exactly one true."""

    def __init__(self, instance: Instance) -> None:
        self.variables = 0
        self.clauses: list[list[int]] = []
        self.pairs: dict[tuple[int, int], int] = {}
        self.choices = [
            {user: self._variable() for user, own in enumerate(instance.authorized) if task in own}
            for task in range(instance.tasks)
        ]
        for rule in instance.rules:
            self._add(rule)
        for triple in combinations(range(instance.tasks), 3):
            sides = [self.pairs[pair] for pair in combinations(triple, 2) if pair in self.pairs]
            if len(sides) == 3:
                self.clauses += [[v if v == implied else -v for v in sides] for implied in sides]

    def _variable(self) -> int:
        self.variables += 1
        return self.variables

    def _same(self, first: int, second: int) -> int:
        pair = (min(first, second), max(first, second))
        if pair not in self.pairs:
            same = self.pairs[pair] = self._variable()
            left, right = (self.choices[task] for task in pair)
            for user in sorted(left.keys() | right.keys()):
                if user in left and user in right:
                    a, b = left[user], right[user]
                    self.clauses += [[-same, -a, b], [-same, a, -b], [same, -a, -b]]
                else:
                    self.clauses.append([-same, -(left.get(user) or right[user])])
        return self.pairs[pair]

    def _repeats(self, tasks: list[int]) -> list[int]:
        """For each task, a literal that says that an earlier one has its user."""
        repeats = []
        for place, task in enumerate(tasks):
            matches = [self._same(earlier, task) for earlier in tasks[:place]]
            repeat = -self._variable()
            self.clauses += [[-repeat, *matches], *([repeat, -same] for same in matches)]
            repeats.append(repeat)
        return repeats

    def _limit(self, literals: list[int], most: int, escape: list[int]) -> None:
        for subset in combinations(literals, max(most + 1, 0)):
            self.clauses.append([-literal for literal in subset] + escape)

    def _confine(self, tasks: list[int], users: frozenset[int]) -> int:
        """A literal that keeps the tasks among the users."""
        switch = self._variable()
        for task in tasks:
            self.clauses += [[-switch, -v] for u, v in self.choices[task].items() if u not in users]
        return switch

    def _add(self, rule: Rule) -> None:
        tasks, bound = rule.tasks, rule.bound
        match rule.kind:
            case "separation":
                self.clauses.append([-self._same(*tasks)])
            case "binding":
                self.clauses.append([self._same(*tasks)])
            case "at-most" if comb(len(tasks), bound + 1) <= MOST_SUBSETS:
                for subset in combinations(tasks, bound + 1):
                    self.clauses.append([self._same(*pair) for pair in combinations(subset, 2)])
            case "at-most":
                self._limit([-repeat for repeat in self._repeats(tasks)], bound, [])
            case "at-least":
                self._limit(self._repeats(tasks), len(tasks) - bound, [])
            case "team":
                self.clauses.append([self._confine(tasks, team) for team in rule.groups])
            case "super-user":
                only_super_users = self._confine(tasks, rule.groups[0])
                self._limit(self._repeats(tasks), len(tasks) - bound - 1, [only_super_users])
            case "dependent":
                then = self._confine(tasks[1:], rule.groups[1])
                triggers = (v for u, v in self.choices[tasks[0]].items() if u in rule.groups[0])
                self.clauses += [[-trigger, then] for trigger in triggers]
