"""`scip_pci.plan`, with and without pandas."""

import contextlib
import importlib.util
import json
import os
import signal
import subprocess
import sys
import sysconfig
import threading
import time
import zipfile
from pathlib import Path

import pytest

import scip_pci

LANES = [
    {"from": source, "to": sink, "unit cost": cost}
    for source, costs in [("Ashby", (4, 6, 9)), ("007", (5, 4, 7)), ("Crewe", (6, 3, 4))]
    for sink, cost in zip(("North", "South", "East"), costs, strict=True)
]
PLANTS = {"name": ["Ashby", "007", "Crewe"], "capacity": [100] * 3, "opening cost": [400, 300, 2000]}
CUSTOMERS = [{"name": "North", "demand": 50}, {"name": "South", "demand": 40}, {"name": "East", "demand": 60}]
SITES = [dict(zip(PLANTS, row, strict=True)) for row in zip(*PLANTS.values(), strict=True)] + CUSTOMERS
OPTIMUM = 1480

pytestmark = pytest.mark.filterwarnings("error")


def rows(table):
    if importlib.util.find_spec("pandas"):
        return table.to_dict("records")
    assert isinstance(table, list)
    return table


@pytest.fixture
def samples(tmp_path):
    subprocess.run([Path(sysconfig.get_path("scripts"), "scip-pci"), "example", tmp_path], check=True)
    return tmp_path


def test_plain_rows_give_a_plan_that_draws_itself():
    result = scip_pci.plan(LANES, SITES)
    assert (result.status, result.cost, result.gap) == ("optimal", pytest.approx(OPTIMUM), 0)
    assert [(site["name"], site["load"]) for site in rows(result.sites)] == [("Ashby", 50), ("007", 100)]
    assert [(lane["from"], lane["to"], lane["amount"]) for lane in rows(result.lanes)] == [
        ("Ashby", "North", 50),
        ("007", "South", 40),
        ("007", "East", 60),
    ]
    assert result._repr_svg_().startswith("<svg") and result._repr_html_() is None


def test_importing_the_package_leaves_pandas_alone():
    subprocess.run(
        [sys.executable, "-c", "import sys, scip_pci; assert 'pandas' not in sys.modules"], check=True
    )


def test_paths_are_read_and_files_are_saved(samples):
    assert scip_pci.plan(samples / "lanes.csv", str(samples / "sites.csv")).cost == pytest.approx(1226.5)
    files = [samples / f"out.{extension}" for extension in ("xlsx", "geojson", "svg")]
    result = scip_pci.plan(sites=samples / "towns.csv", cost_per_km=0.2, gap="1%", save=files)
    assert result.gap <= 0.01 and "°N" in result.svg and files[2].read_text() == result.svg
    assert json.loads(files[1].read_text())["plan"]["total cost"] == pytest.approx(result.cost)
    assert zipfile.is_zipfile(files[0])


def test_data_frames_in_their_usual_shapes():
    pandas = pytest.importorskip("pandas")
    lanes, sites, plants = pandas.DataFrame(LANES), pandas.DataFrame(SITES), pandas.DataFrame(PLANTS)
    matrix = lanes.pivot(index="from", columns="to", values="unit cost")
    demand = pandas.DataFrame(CUSTOMERS).set_index("name")["demand"]
    numbers = {"Ashby": 0, "007": 1, "Crewe": 2, "North": 0, "South": 1, "East": 2}
    numbered = lanes.assign(**{end: lanes[end].map(numbers).astype(float) for end in ("from", "to")})
    for tables in [
        (lanes, sites),
        (lanes[::-1].set_index(["from", "to"]), sites.convert_dtypes().set_index("name")),
        (matrix, [plants, demand]),
        (
            matrix.rename_axis(index=None).T,
            {"plants": plants, "demand": demand.rename(None).rename_axis(None)},
        ),
        ({"unit cost": matrix, "fixed cost": 0 * matrix}, sites),
        (numbered, [plants.drop(columns="name"), demand.reset_index(drop=True)]),
    ]:
        result = scip_pci.plan(*tables)
        assert result.cost == pytest.approx(OPTIMUM), tables
        assert result.lanes["cost"].sum() + result.sites["cost"].sum() == pytest.approx(OPTIMUM)
        assert all(isinstance(name, str) for name in result.sites["name"])


def test_polars_frames_and_dicts_of_columns():
    assert scip_pci.plan(LANES, [PLANTS, CUSTOMERS]).cost == pytest.approx(OPTIMUM)
    polars = pytest.importorskip("polars")
    assert scip_pci.plan(polars.DataFrame(LANES), polars.DataFrame(SITES)).cost == pytest.approx(OPTIMUM)


def test_without_a_plan_the_result_says_why():
    with pytest.warns(UserWarning, match="East needs 60, but its lanes carry at most 57"):
        result = scip_pci.plan([lane | {"capacity": 19} for lane in LANES], SITES)
    assert (result.status, result.cost, result.gap, len(result.lanes)) == ("infeasible", None, None, 0)
    assert (
        len(result.warnings) == 1 and "East needs 60" in result._repr_html_() and result._repr_svg_() is None
    )


def test_bad_input_names_its_cause():
    with pytest.raises(scip_pci.InputError, match=r"^lanes, row 4: .*`East` is unknown: it is not in sites;"):
        scip_pci.plan(LANES, SITES[:-1])
    with pytest.raises(ValueError, match="a percentage"):
        scip_pci.plan(LANES, SITES, gap=5)
    with pytest.raises(scip_pci.InputError, match=r"absent\.csv"):
        scip_pci.plan("absent.csv", SITES)
    with pytest.raises(TypeError, match="must be a data frame"):
        scip_pci.plan(LANES, 7)


def interrupt_when_solving():
    """SCIP catches the signal only while it solves."""

    def is_solving(status):
        with contextlib.suppress(OSError):
            fields = dict(line.partition(":")[::2] for line in status.read_text().splitlines())
            is_ours = fields["Name"].strip() == "scip-pci" and int(fields["PPid"]) == os.getpid()
            return is_ours and int(fields["SigCgt"], 16) >> (signal.SIGINT - 1) & 1

    while not any(map(is_solving, Path("/proc").glob("[0-9]*/status"))):
        time.sleep(0.05)
    time.sleep(0.5)
    signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)


def test_ctrl_c_stops_a_hard_solve():
    lanes = [
        {
            "from": f"P{i}",
            "to": f"C{j}",
            "unit cost": 0,
            "fixed cost": 200 + (i * i * 31 + j * 97 + i * j) % 601,
        }
        for i in range(60)
        for j in range(60)
    ]
    sites = [{"name": f"P{i}", "supply": 100 + 7 * i} for i in range(60)]
    sites += [{"name": f"C{j}", "demand": 159 + 5 * j} for j in range(60)]
    # A shell starts a background job with the signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        threading.Thread(target=interrupt_when_solving, daemon=True).start()
        assert scip_pci.plan(lanes, sites, time_limit=100).status == "userinterrupt"
    finally:
        signal.signal(signal.SIGINT, before)
