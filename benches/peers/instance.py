"""Instances as plain data: reading, writing, and a plan checker that owes nothing to wsp."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

Kind = Literal["separation", "binding", "at-most", "at-least", "team", "super-user", "dependent"]


@dataclass(frozen=True)
class Rule:
    """Tasks and users count from 0."""

    kind: Kind
    tasks: list[int]
    bound: int = 0
    groups: tuple[frozenset[int], ...] = ()

    def holds(self, plan: list[int]) -> bool:
        users = [plan[task] for task in self.tasks]
        distinct = set(users)
        match self.kind:
            case "separation":
                return users[0] != users[1]
            case "binding":
                return users[0] == users[1]
            case "at-most":
                return len(distinct) <= self.bound
            case "at-least":
                return len(distinct) >= self.bound
            case "team":
                return any(distinct <= team for team in self.groups)
            case "super-user":
                return len(distinct) > self.bound or distinct <= self.groups[0]
            case "dependent":
                return users[0] not in self.groups[0] or users[1] in self.groups[1]

    def line(self) -> str:
        tasks = _numbers(self.tasks)
        groups = [_numbers(sorted(group)) for group in self.groups]
        match self.kind:
            case "separation":
                return f"sod scope {tasks}"
            case "binding":
                return f"bod scope {tasks}"
            case "at-most" | "at-least":
                return f"{self.kind.replace('-', ' ')} {self.bound} scope {tasks}"
            case "team":
                return f"wang-li scope {tasks} user groups ({') ('.join(groups)})"
            case "super-user":
                return f"sual scope {tasks} limit {self.bound} users {groups[0]}"
            case "dependent":
                return f"assignment-dependent scope {tasks} users {groups[0]} and {groups[1]}"


@dataclass(frozen=True)
class Instance:
    tasks: int
    authorized: list[set[int]]  # the tasks of each user
    rules: list[Rule]

    def is_solved_by(self, plan: list[int]) -> bool:
        users = range(len(self.authorized))
        return (
            len(plan) == self.tasks
            and all(u in users and task in self.authorized[u] for task, u in enumerate(plan))
            and all(rule.holds(plan) for rule in self.rules)
        )

    def text(self) -> str:
        """The matrix format."""
        lines = [f"#Steps: {self.tasks}", f"#Users: {len(self.authorized)}"]
        lines += [f"#Constraints: {len(self.rules)}", "Authorizations:"]
        for user, tasks in enumerate(self.authorized, 1):
            flags = " ".join(str(int(task in tasks)) for task in range(self.tasks))
            lines.append(f"user {user}: {flags}")
        return "\n".join([*lines, "Constraints:", *(rule.line() for rule in self.rules), ""])


def read(path: Path) -> Instance:
    """Reads either public format. Raises ValueError at anything that the peers cannot take."""
    lines = [line.strip() for line in path.read_text("utf-8-sig").lower().splitlines()]
    lines = [line for line in lines if line not in ("", "authorizations:", "constraints:")]
    if len(lines) < 3 or not lines[0].startswith("#steps"):
        raise ValueError("it is not an instance")
    tasks, users = (_indices(line)[0] + 1 for line in lines[:2])
    instance = Instance(tasks, [set(range(tasks)) for _ in range(users)], [])
    for line in lines[3:]:
        if line.startswith("authorisations"):
            user, *listed = _indices(line)
            instance.authorized[user] = set(listed)
        elif line.startswith("user "):
            user, *flags = _indices(line)
            instance.authorized[user] = {task for task, flag in enumerate(flags) if flag == 0}
        else:
            instance.rules.append(_rule(line))
    return instance


def _rule(line: str) -> Rule:
    parts = [_indices(part) for part in re.split(r"\(|\blimit\b|\busers\b|\band\b", line)]
    head, groups = parts[0], tuple(frozenset(part) for part in parts[1:])
    keyword = line.replace("at most", "at-most").replace("at least", "at-least").split()[0]
    match keyword:
        case "separation-of-duty" | "sod":
            return Rule("separation", head)
        case "binding-of-duty" | "bod":
            return Rule("binding", head)
        case "at-most-k" | "at-most":
            return Rule("at-most", sorted(set(head[1:])), head[0] + 1)
        case "at-least-k" | "at-least":
            return Rule("at-least", sorted(set(head[1:])), head[0] + 1)
        case "one-team" | "wang-li":
            return Rule("team", head, groups=groups)
        case "sual":
            return Rule("super-user", head, parts[1][0] + 1, groups[1:])
        case "assignment-dependent":
            return Rule("dependent", head, groups=groups)
    raise ValueError(f"the peers have no encoding for {keyword!r}")


def _indices(text: str) -> list[int]:
    return [int(number) - 1 for number in re.findall(r"\d+", text)]


def _numbers(indices: list[int]) -> str:
    return " ".join(str(index + 1) for index in indices)
