"""The tables on transportation problems that are too hard for SCIP alone, and the one on threads."""

import math
from collections.abc import Callable
from pathlib import Path

import highspy

from .figures import rounded
from .pages import markdown
from .runner import TOLERANCE, Runner
from .tables import (
    AMOUNTS,
    ASSIGNMENT,
    ASSIGNMENT_LIMIT,
    LARGER_LIMIT,
    SMALL_LIMIT,
    Sets,
    auto_alone,
    comparison,
    drawn,
    files,
    in_sets,
)

RECORD_LIMIT = 600
WIDE_LIMIT = 100
# An assignment model is also solved on two threads if it takes longer than this on one.
WORTH_THREADS = 5
# The size of the last tree is largely luck, so a speed-up by threads needs many problems.
THREAD_SEEDS = 20
# Spieckermann, Minner and Schiffer's best value for each problem, and the gap that was left in percent.
PUBLISHED = ((52167, 6.5), (51032, 4.6), (50974, 3.3), (49631, 2.9), (51457, 4.3))


def larger(runner: Runner) -> str:
    patterns = {"`bonami` 30x30 and 40x40": "bonami/*"}
    for amount, size in ((20, 30), (20, 50), (20, 70), (50, 20), (50, 30)):
        patterns[f"`roberti` {size}x{size}, amounts to {amount}"] = f"roberti/b{amount}-{size}x*"
    return auto_alone(runner, {name: (files(pattern), LARGER_LIMIT) for name, pattern in patterns.items()})


def large_amounts(runner: Runner) -> str:
    sets: Sets = {
        f"{size}x{size}, amounts to {amount}": (drawn(runner, size, [amount]), SMALL_LIMIT)
        for size in (15, 30)
        for amount in AMOUNTS
    }
    sets["`gottlieb`'s n3700, 50x100"] = (files("gottlieb/n3700*"), WIDE_LIMIT)
    sets["`sun-glover`'s N3004, 50x100"] = (files("sun-glover/N3004*"), WIDE_LIMIT)
    return auto_alone(runner, sets)


def cost_by_highs(model: Path, solution: Path) -> float:
    """What HiGHS finds with each variable fixed to its value: the cost, or NaN if that is infeasible."""
    lines = (line.split() for line in solution.read_text().splitlines() if ":" not in line.split("(")[0])
    values = {words[0]: float(words[1]) for words in lines if words}
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(model))
    for column, name in enumerate(highs.getLp().col_names_):
        highs.changeColBounds(column, values.get(name, 0), values.get(name, 0))
    highs.run()
    is_feasible = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return float(highs.getObjectiveValue()) if is_feasible else math.nan


def records(runner: Runner) -> str:
    sources = in_sets("transport/*.gz")
    names = [source.name.split(".")[0] for source in sources]
    solutions = [runner.folder / f"{name}-{runner.build}.sol" for name in names]
    solves = [
        runner.solve([source], RECORD_LIMIT, f"--preset auto --solution {solution}")
        for source, solution in zip(sources, solutions, strict=True)
    ]
    on_two = runner.solve_on_all_cores(sources, RECORD_LIMIT).results
    rows = [["Problem", "Published", "Its gap (%)", "Ours", "Our gap (%)", "Time (s)", "On two threads (s)"]]
    for place, (name, (value, gap)) in enumerate(zip(names, PUBLISHED, strict=True)):
        ours, model = solves[place].results[0], runner.folder / f"{name}.lp"
        runner.output("convert", sources[place], model)
        if not math.isclose(cost_by_highs(model, solutions[place]), ours["objective"], rel_tol=TOLERANCE):
            raise SystemExit(f"HiGHS does not confirm the solution of {name}")
        own = f"{ours['objective']:.0f}", f"{solves[place].summary.gap:.2f}", rounded(ours["seconds"])
        rows.append([name, str(value), str(gap), *own, rounded(on_two[place]["seconds"])])
    return markdown(rows)


def threads(runner: Runner) -> str:
    sets: Sets = {
        "`roberti` 70x70, amounts to 20": (files("roberti/b20-70x*"), LARGER_LIMIT),
        "`roberti` 20x20 and 30x30, amounts to 50": (files("roberti/b50-*"), LARGER_LIMIT),
    }
    for size in (45, 60):
        sets[f"{size}x{size}, amounts to 50"] = (drawn(runner, size, [50], THREAD_SEEDS), LARGER_LIMIT)
    for file, runs in {file: runner.solve([file], ASSIGNMENT_LIMIT) for file in files(*ASSIGNMENT)}.items():
        if runs.summary.longest > WORTH_THREADS * runner.limit_factor:
            sets[file.name.removesuffix(".lp.gz")] = ([file], ASSIGNMENT_LIMIT)
    pairs = {name: (runner.solve(*each), runner.solve_on_all_cores(*each)) for name, each in sets.items()}
    return comparison("One thread / two", pairs)


TRANSPORT_TABLES: dict[str, Callable[[Runner], str]] = {
    table.__name__.replace("_", "-"): table for table in (larger, records, large_amounts, threads)
}
