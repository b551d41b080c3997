"""Measures the tables of docs/benchmarks.md and the README's headline, and writes them into both."""

import argparse
import os
import platform
import re
from pathlib import Path

from . import pages, plot
from .gaps import GAP_TABLES, curves
from .packing import PACKING_TABLES
from .runner import Runner
from .tables import TABLES
from .transport import TRANSPORT_TABLES

CHECKOUT = Path(__file__).parents[2]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", CHECKOUT / "target"))
ALL = TABLES | TRANSPORT_TABLES | GAP_TABLES | PACKING_TABLES
# Each part of the page is one run, and has a block that says with what it was measured.
PARTS = {
    "setup": TABLES,
    "setup-transport": TRANSPORT_TABLES,
    "setup-gaps": GAP_TABLES,
    "setup-packing": PACKING_TABLES,
}


def setup(runner: Runner) -> str:
    """The block that names the build and the machine."""
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    gigabytes = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    trial = f" **A trial, with limits times {runner.limit_factor:g}.**" if runner.limit_factor != 1 else ""
    return (
        f"Measured with {runner.output('--version').strip()}, whose executable's SHA-256 starts with "
        f"`{runner.build}`.{trial}\nThe machine: {processor[1] if processor else platform.machine()}, "
        f"{len(os.sched_getaffinity(0))} cores, {gigabytes:.0f} GB of memory."
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m benches.campaign", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=ALL, metavar="NAME", help=", ".join(ALL))
    parser.add_argument("--executable", type=Path, default=TARGET / "release/scip-pci")
    parser.add_argument("--limit-factor", type=float, default=1, help="scales each time limit, for a trial")
    parser.add_argument("--pages", type=Path, default=CHECKOUT, help="the folder with README.md and docs/")
    args = parser.parse_args()
    for variable, content in (("SCIP_PCI_DATA", "published instances"), ("SCIP_PCI_SETS", "further sets")):
        if variable not in os.environ:
            parser.error(f"set {variable} to the folder of the {content}")

    runner = Runner(args.executable.resolve(), TARGET / "benchmarks", args.limit_factor)
    page, names, measured_with = args.pages / "docs/benchmarks.md", args.only or list(ALL), setup(runner)
    bodies: dict[Path, dict[str, str]] = {page: {}}
    for block, tables in PARTS.items():
        chosen = tables.keys() & set(names)
        is_same_run = pages.blocks(page.read_text("utf-8")).get(block) in ("", measured_with)
        if chosen and chosen != tables.keys() and not is_same_run:
            parser.error(
                "--only would mix two runs: the page is from another executable, machine or limit factor"
            )
        if chosen:
            bodies[page][block] = measured_with
    homes = {name: args.pages / "README.md" if name == "headline" else page for name in names}
    # A missing marker should show before the solves, not after them.
    for name, home in homes.items():
        pages.rewritten(home.read_text("utf-8"), {name: ""})
    try:
        for name, home in homes.items():
            print(f"== {name}", flush=True)
            bodies.setdefault(home, {})[name] = ALL[name](runner)
        if "designs" in names or "plans" in names:
            plot.draw(curves(runner), page.with_name("gaps.svg"))
    finally:
        runner.pool.shutdown(cancel_futures=True)
    pages.write(bodies)


if __name__ == "__main__":
    try:
        main()
    except OSError as error:
        raise SystemExit(error) from None
    except KeyboardInterrupt:
        raise SystemExit("Interrupted. The same command goes on from here.") from None
