"""The table and the plot of a benchmark run."""

from dataclasses import dataclass
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure
from solvers import Answer

# The plot's axes are logarithmic, and a peer may report no time at all.
SHORTEST_SECONDS = 1e-4


@dataclass(frozen=True)
class Race:
    """One instance: wsp's answer, and that of the faster peer."""

    ours: Answer
    theirs: Answer


def table(races: dict[str, list[Race]]) -> str:
    lines = [
        "| set | sat / unsat | wsp | faster peer | ratio | peer won | peers timed out |",
        "|---|---|---|---|---|---|---|",
    ]
    for name, group in races.items():
        verdicts = [race.ours.verdict for race in group]
        ours = sum(race.ours.seconds for race in group)
        theirs = sum(race.theirs.seconds for race in group)
        losses = sum(race.theirs.seconds < race.ours.seconds for race in group)
        timeouts = sum(race.theirs.verdict == "unknown" for race in group)
        ratio = f"{theirs / ours:,.0f}" if theirs >= 10 * ours else f"{theirs / ours:.1f}"
        lines.append(
            f"| {name} | {verdicts.count('sat')} / {verdicts.count('unsat')} | {ours:.3f} s"
            f" | {theirs:.3f} s | {'over ' * bool(timeouts)}{ratio} | {losses} | {timeouts} |"
        )
    return "\n".join(lines) + "\n"


def plot(races: dict[str, list[Race]], limit: float, path: Path) -> None:
    figure = Figure(figsize=(7.5, 5), layout="constrained")
    axes = figure.subplots()
    for factor in (1, 10, 100):
        start = (SHORTEST_SECONDS * factor, SHORTEST_SECONDS)
        axes.plot([start[0], limit], [start[1], limit / factor], color="0.8", zorder=0)
        label = "equal" if factor == 1 else f"wsp {factor} times faster"
        axes.annotate(label, (limit, limit / factor), ha="right", va="bottom", color="0.4")
    for (name, group), marker in zip(races.items(), "osD^vP*X<>" * len(races), strict=False):
        theirs = [max(race.theirs.seconds, SHORTEST_SECONDS) for race in group]
        ours = [race.ours.seconds for race in group]
        axes.scatter(theirs, ours, s=24, marker=marker, label=name.replace("$", r"\$"))
    axes.set(xscale="log", xlabel="faster of CaDiCaL and CP-SAT, solving only (s)")
    axes.set(yscale="log", ylabel="wsp, whole process (s)")
    figure.legend(loc="outside right upper", frameon=False)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "wsp"}):
        figure.savefig(path, metadata={"Date": None})
