"""Plots solve time against the largest amount, for `auto` and for each method that it chooses from.

Needs matplotlib, and `scip-pci` on the PATH:

    python benches/amounts.py docs/amounts.svg
"""

import argparse
import functools
import json
import statistics
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import matplotlib.pyplot as plt

AMOUNTS = [10, 20, 50, 100, 200, 500, 1000, 3000, 10_000]
SEEDS = [1, 2, 3]
SIZE = "12"
OURS = "--set=separating/pci/"
EXACT = "exact levels alone"
METHODS = {
    "auto": [],
    EXACT: [f"{OURS}forest=FALSE", f"{OURS}maxlevels=1000"],
    "the separator alone, with forest cuts": [f"{OURS}levels=FALSE"],
}
MOST_EXACT = 500


def generate(folder: Path, amount: int, seed: int) -> Path:
    file = folder / f"{amount}-{seed}.txt"
    flags = ["--sources", SIZE, "--sinks", SIZE, "--theta", "0.2", "--max-amount", str(amount)]
    command = ["scip-pci", "generate", *flags, "--seed", str(seed), "--output", str(file)]
    subprocess.run(command, check=True, capture_output=True)
    return file


def seconds(flags: list[str], limit: float, file: Path) -> float:
    command = ["scip-pci", "solve", str(file), "--json", "--time-limit", str(limit), *flags]
    result = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    return min(float(result["seconds"]), limit)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("plot", type=Path)
    parser.add_argument("--time-limit", type=float, default=8)
    args = parser.parse_args()
    plt.rcParams["svg.fonttype"] = "none"
    figure, axes = plt.subplots(figsize=(7, 3.6), layout="constrained")
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        files = {amount: [generate(Path(folder), amount, seed) for seed in SEEDS] for amount in AMOUNTS}
        for label, flags in METHODS.items():
            solve = functools.partial(seconds, flags, args.time_limit)
            amounts = [amount for amount in AMOUNTS if label != EXACT or amount <= MOST_EXACT]
            runs = [pool.map(solve, files[amount]) for amount in amounts]
            means = [statistics.geometric_mean(times) for times in runs]
            print(label, dict(zip(amounts, (round(mean, 2) for mean in means), strict=True)), flush=True)
            axes.loglog(amounts, means, "--." if flags else "-o", label=label)
    axes.axhline(args.time_limit, color="grey", linewidth=0.8, label="the time limit")
    axes.set(xlabel="largest amount", ylabel="seconds")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:g}")
    axes.legend(frameon=False)
    figure.savefig(args.plot, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
