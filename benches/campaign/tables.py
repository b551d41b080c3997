"""What each table holds: its instances, limits and columns. docs/benchmarks.md explains them."""

import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import fmean

from .figures import lp_percent, rounded
from .pages import markdown
from .runner import Runner, Runs

# Time limits in seconds. Tables share a solve only if they give it the same limit.
SMALL_LIMIT = 60
LARGER_LIMIT = 120
ASSIGNMENT_LIMIT = 20
LOCATION_LIMIT = 40
STYLE_LIMIT = 20
OTHER_LIMIT = 30
MIPLIB_LIMIT = 15

SCIP = "--preset off"
PAPER = "--preset paper"
SET = "--set separating/pci/"
# The end of the name of an even-numbered file, after its last hyphen.
EVEN = "?[02468].*"
AMOUNTS = (100, 300, 1000)
THETAS = ("0.2", "0.0")
ASSIGNMENT = ("knapsack/*", "orlib/gap-*")
STYLES = "textbook weak count regions emissions service minimum unmet sizes products periods"
SINGLE_STYLES = "regions emissions service sizes periods"

# A set of instances, with its limit.
Sets = dict[str, tuple[list[Path], float]]


def files(*patterns: str) -> list[Path]:
    found = []
    for pattern in patterns:
        matches = sorted(Path(os.environ["SCIP_PCI_DATA"]).glob(pattern))
        if not matches:
            raise SystemExit(f"SCIP_PCI_DATA holds no {pattern}")
        found += matches
    return found


def drawn(runner: Runner, size: int, amounts: Sequence[int], seeds: int = 2) -> list[Path]:
    return [runner.generate(size, amount, seed) for amount in amounts for seed in range(1, seeds + 1)]


def sets_folder() -> Path:
    return Path(os.environ["SCIP_PCI_SETS"])


def in_sets(pattern: str) -> list[Path]:
    """The files of the further sets that match, of which there must be some."""
    sources = sorted(sets_folder().glob(pattern))
    if not sources:
        raise SystemExit(f"SCIP_PCI_SETS holds no {pattern}")
    return sources


def written(runner: Runner, name: str, script: str, *arguments: str | Path) -> Path:
    """The LP file that a script in the folder of the location models prints."""
    file = runner.folder / f"{name}.lp"
    if not file.exists():
        command = [sys.executable, "-B", sets_folder() / script, *arguments]
        unfinished = file.with_suffix(".part")
        unfinished.write_bytes(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
        unfinished.rename(file)
    return file


def klose(runner: Runner, pattern: str, form: str) -> list[Path]:
    """Published location problems in the form `weak` or `strong`."""
    sources = in_sets(f"location/{pattern}.cfl.gz")
    flags = ["weak"] if form == "weak" else []
    return [written(runner, f"{own.name.split('.')[0]}-{form}", "convert.py", own, *flags) for own in sources]


def styled(runner: Runner, style: str, sites: int = 50, clients: int = 100) -> list[Path]:
    arguments = style, str(sites), str(clients), "3", "1"
    return [written(runner, "-".join(arguments), "locations.py", *arguments)]


def side_by_side(*solvers: Runs) -> list[str]:
    """The cells for the number solved, the gap and the time."""
    summaries = [runs.summary for runs in solvers]
    return [
        f"{' / '.join(str(s.solved) for s in summaries)} of {len(solvers[0].futures)}",
        " / ".join(f"{s.gap:.2f}" for s in summaries),
        " / ".join(rounded(s.seconds) for s in summaries),
    ]


def comparison(title: str, pairs: dict[str, tuple[Runs, Runs]]) -> str:
    rows = [[title, "Limit (s)", "Solved", "Gap (%)", "Time (s)", "Speed-up"]]
    for name, (baseline, ours) in pairs.items():
        speed_up = ours.summary.speed_up(baseline.summary)
        rows.append([name, f"{ours.limit:g}", *side_by_side(baseline, ours), speed_up])
    return markdown(rows)


def against_scip(runner: Runner, sets: Sets) -> str:
    pairs = {name: (runner.solve(*each, SCIP), runner.solve(*each)) for name, each in sets.items()}
    return comparison("SCIP / `auto`", pairs)


def auto_alone(runner: Runner, sets: Sets) -> str:
    rows = [["`auto`", "Limit (s)", "Solved", "Gap (%)", "Time (s)", "Longest (s)", "Peak memory (MB)"]]
    for name, runs in {name: runner.solve(*each) for name, each in sets.items()}.items():
        memory = max(result["peak_memory_mb"] for result in runs.results)
        rows.append(
            [name, f"{runs.limit:g}", *side_by_side(runs), *map(rounded, (runs.summary.longest, memory))]
        )
    return markdown(rows)


def transportation(runner: Runner) -> str:
    solvers = {
        "SCIP": SCIP,
        "`paper`": PAPER,
        "`network` with `levels = FALSE`": f"--preset network {SET}levels=FALSE",
        "`auto`": "--preset auto",
    }
    models = files(f"agarwal-aneja/*-{EVEN}")
    solves = {name: runner.solve(models, SMALL_LIMIT, flags) for name, flags in solvers.items()}
    rows = [["Solver", "Limit (s)", "Solved", "Gap (%)", "Time (s)", "Speed-up"]]
    for name, runs in solves.items():
        rows.append(
            [name, f"{runs.limit:g}", *side_by_side(runs), runs.summary.speed_up(solves["SCIP"].summary)]
        )
    return markdown(rows)


def amounts(runner: Runner) -> str:
    sets: Sets = {
        "12x12, amounts to 100, 300 and 1000": (drawn(runner, 12, AMOUNTS), SMALL_LIMIT),
        "`sun-glover`": (files("sun-glover/*"), OTHER_LIMIT),
    }
    return against_scip(runner, sets)


def assignment(runner: Runner) -> str:
    families = {
        "Generalized assignment": files("knapsack/gap-*", "orlib/gap-*"),
        "Single-source facility location": files("knapsack/sscflp-*"),
        "Capacitated p-median": files("knapsack/cpmp-*"),
        "All": files(*ASSIGNMENT),
    }
    return against_scip(runner, {name: (models, ASSIGNMENT_LIMIT) for name, models in families.items()})


def location(runner: Runner) -> str:
    sets: Sets = {
        f"`location` to 200 clients and 100 sites, {form}": (
            klose(runner, "T[12]00x100_*", form),
            LOCATION_LIMIT,
        )
        for form in ("weak", "strong")
    }
    sets |= {f"`{style}`": (styled(runner, style), STYLE_LIMIT) for style in STYLES.split()}
    return against_scip(runner, sets)


def single_sourcing(runner: Runner) -> str:
    styles = (f"single+{style}" for style in SINGLE_STYLES.split())
    return against_scip(runner, {f"`{style}`": (styled(runner, style), STYLE_LIMIT) for style in styles})


def larger_location(runner: Runner) -> str:
    sets: Sets = {
        f"`location`, {size} clients and sites": (klose(runner, f"T{size}_*", "weak"), LARGER_LIMIT)
        for size in ("200x200", "300x300", "500x100", "500x200")
    }
    sets["`weak`, 1000x1000"] = (styled(runner, "weak", 1000, 1000), SMALL_LIMIT)
    return auto_alone(runner, sets)


def other(runner: Runner) -> str:
    sets: Sets = {
        "`gottlieb`": (files("gottlieb/*"), OTHER_LIMIT),
        "`miplib-fixed-charge`": (files("miplib-fixed-charge/*"), OTHER_LIMIT),
        "`miplib`": (files("miplib/*"), MIPLIB_LIMIT),
        "`orlib`, facility location with split demand": (files("orlib/cap*"), MIPLIB_LIMIT),
    }
    return against_scip(runner, sets)


def losses(runner: Runner) -> str:
    if "SCIP_PCI_FAULTS" not in os.environ:
        return "Not measured, since `SCIP_PCI_FAULTS` was not set."
    models = {
        "Transportation with conflicts between arcs, infeasible": "conflicts.lp",
        "Assignment with too few sites, infeasible": "too-few-sites.lp",
        "A network whose level model has numerical trouble": "stuck-lp.mps.gz",
        "Small facility location with split demand": "small-location.lp",
    }
    folder = Path(os.environ["SCIP_PCI_FAULTS"], "answers")
    return against_scip(runner, {name: ([folder / file], MIPLIB_LIMIT) for name, file in models.items()})


def experiment(
    runner: Runner, prefix: str, optimum_limit: int, limit: int, flags: str, paper: list[list[str]]
) -> str:
    """One of the paper's experiments. `paper` holds its own column for each theta."""
    labels = [
        "",
        "LP% without / with cuts",
        "2PCIs",
        "3PCIs",
        "Solved without / with cuts",
        "Gap (%)",
        "Time (s)",
    ]
    columns = [[*labels, "Limit (s)"]]
    solves = {
        theta: [runner.solve(files(f"{prefix}{theta}-{EVEN}"), limit, f"{p} {flags}") for p in (SCIP, PAPER)]
        for theta in THETAS
    }
    for theta, published in zip(THETAS, paper, strict=True):
        models = files(f"{prefix}{theta}-*")
        optima, bounds = runner.solve(models, optimum_limit), runner.bound(models, PAPER).results
        percent = " / ".join(
            f"{lp_percent(bounds, key, optima.results):.1f}" for key in ("lp_bound", "cut_bound")
        )
        cuts = [f"{fmean(bound['found'][family] for bound in bounds):.0f}" for family in ("2PCI", "3PCI")]
        pair = solves[theta]
        columns.append(
            [f"Theta {float(theta):g}, ours", percent, *cuts, *side_by_side(*pair), f"{pair[0].limit:g}"]
        )
        columns.append(["The paper", *published])
    return markdown(list(zip(*columns, strict=True)))


def paper_15x15(runner: Runner) -> str:
    # Table 2 prints the mean gap 1.43, which is Table 1's. Its rows give 2.53.
    tables_1_and_2 = [
        ["81.9 / 89.2", "20", "3", "7 / 10 of 10", "1.43 / 0.00", "1419 / 330", "3600"],
        ["74.9 / 85.1", "22", "3", "6 / 10 of 10", "2.53 / 0.00", "1765 / 105", "3600"],
    ]
    return experiment(runner, "agarwal-aneja/theta", SMALL_LIMIT, 10, "--only-pci", tables_1_and_2)


def paper_30x30(runner: Runner) -> str:
    tables_3_and_4 = [
        ["84.2 / 91.8", "86", "8", "8 / 8 of 10", "0.52 / 0.40", "3393 / 2847", "7200"],
        ["81.3 / 90.6", "87", "9", "8 / 9 of 10", "0.46 / 0.33", "3117 / 2250", "7200"],
    ]
    no_covers = "--set separating/knapsackcover/freq=-1 --set constraints/knapsack/sepafreq=-1"
    return experiment(runner, "roberti/b20-30x30-theta", LARGER_LIMIT, 20, no_covers, tables_3_and_4)


def root_networks(runner: Runner) -> str:
    variants = {
        "Single rows": f"{SET}maxsetsize=1 {SET}flows=FALSE",
        "Single rows, with the hull": f"{SET}maxsetsize=1 {SET}flows=FALSE {SET}hull=TRUE",
        "Sets of rows": f"{SET}flows=FALSE",
        "Sets of rows, with flows in the cuts": "",
    }
    rows = [["LP% with cuts from", *(f"Theta {float(theta):g}" for theta in THETAS)]]
    for name, flags in variants.items():
        rows.append([name])
        for models in (files(f"agarwal-aneja/theta{theta}-*") for theta in THETAS):
            optima, bounds = (
                runner.solve(models, SMALL_LIMIT),
                runner.bound(models, f"--preset default {flags}"),
            )
            rows[-1].append(f"{lp_percent(bounds.results, 'cut_bound', optima.results):.2f}")
    return markdown(rows)


def root_assignment(runner: Runner) -> str:
    rows = [["LP% on", "Without cuts", "With cuts", "With the hull too"]]
    for file in files("orlib/gap-*"):
        optimum = runner.solve([file], ASSIGNMENT_LIMIT)
        cuts, hull = (runner.bound([file], f"--preset default {SET}hull={on}") for on in ("FALSE", "TRUE"))
        cells = (cuts, "lp_bound"), (cuts, "cut_bound"), (hull, "cut_bound")
        percents = (f"{lp_percent(runs.results, key, optimum.results):.2f}" for runs, key in cells)
        rows.append([file.name.removesuffix(".lp.gz"), *percents])
    return markdown(rows)


def headline(runner: Runner) -> str:
    sets: Sets = {
        "fixed charge transportation problems, 15x15": (files(f"agarwal-aneja/*-{EVEN}"), SMALL_LIMIT),
        "of 12x12 with amounts up to 100, 300 and 1000": (drawn(runner, 12, AMOUNTS), SMALL_LIMIT),
        "facility location problems with split demand": (
            [file for form in ("weak", "strong") for file in klose(runner, "T[12]00x100_*", form)],
            LOCATION_LIMIT,
        ),
        "assignment, single-source location and p-median models": (files(*ASSIGNMENT), ASSIGNMENT_LIMIT),
        "fixed-charge models from MIPLIB": (files("miplib-fixed-charge/*"), OTHER_LIMIT),
        "other models from MIPLIB": (files("miplib/*"), MIPLIB_LIMIT),
    }
    rows = [["Total solve time against SCIP's defaults", "Speed-up"]]
    for name, (models, limit) in sets.items():
        scip, auto = runner.solve(models, limit, SCIP), runner.solve(models, limit)
        rows.append([f"{len(models)} {name}", f"{auto.summary.speed_up(scip.summary)} times"])
    return markdown(rows)


TABLES: dict[str, Callable[[Runner], str]] = {
    table.__name__.replace("_", "-"): table
    for table in (
        transportation, amounts, location, single_sourcing, larger_location, assignment, other, losses,
        paper_15x15, paper_30x30, root_networks, root_assignment, headline,
    )
}  # fmt: skip
