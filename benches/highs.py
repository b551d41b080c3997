"""Solves MPS or LP files with HiGHS and appends the results to a `scip-pci compare` file.

One thread and zero gap, as SCIP runs. Files that the results already hold are skipped.
`scip-pci convert` turns an FCTP text file into the model that SCIP is given.
"""

import argparse
import json
import math
from pathlib import Path

import highspy

RESULTS_VERSION = 1
LABEL = "highs"
STATUS = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kUnbounded: "unbounded",
    highspy.HighsModelStatus.kTimeLimit: "timelimit",
}


def finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def solve(model: Path, time_limit: float) -> dict[str, object]:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("time_limit", time_limit)
    if highs.readModel(str(model)) == highspy.HighsStatus.kError:
        raise SystemExit(f"{model}: HiGHS cannot read this file")
    highs.run()
    info = highs.getInfo()
    return {
        "status": STATUS.get(highs.getModelStatus(), "unknown"),
        "objective": finite(info.objective_function_value),
        "dual_bound": finite(info.mip_dual_bound),
        "nodes": info.mip_node_count,
        "seconds": highs.getRunTime(),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--results", type=Path, required=True)
    parser.add_argument("--time-limit", type=float, default=300.0)
    args = parser.parse_args()

    args.results.touch()
    records = [json.loads(line) for line in args.results.read_text().splitlines() if line]
    done = {(r["instance"], r["time_limit"]) for r in records if r["label"] == LABEL}
    for model in args.models:
        instance = Path(model.name.removesuffix(".gz")).stem
        if (instance, args.time_limit) in done:
            continue
        record = {
            "version": RESULTS_VERSION,
            "instance": instance,
            "label": LABEL,
            "seed": 0,
            "time_limit": args.time_limit,
            "result": solve(model, args.time_limit),
        }
        with args.results.open("a") as results:
            results.write(json.dumps(record) + "\n")


if __name__ == "__main__":
    main()
