"""Preventive N-1 security, against PyPSA's security-constrained optimisation with HiGHS.

Our time is that of the whole process. PyPSA's runs from its files to its solution.
"""

import logging
import os
import sys
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from bench.harness import Bench
from bench.peers import Solve, time_peer
from bench.report import Comparison, Figure, Run, duration
from bench.workloads.grid import write_lattice

FACTOR = 2


def prepare_pypsa(folder: Path, splitting: list[str]) -> Solve:
    """Outages get the higher limit by `s_max_pu`, and bounds on the flows keep the usual one."""
    import pandas as pd
    import pypsa

    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # HiGHS prints a banner.
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")

    def solve() -> float | None:
        network = pypsa.Network(folder)
        tables = {"Line": network.lines, "Transformer": network.transformers}
        outages = [
            (kind, name)
            for kind, table in tables.items()
            for name in table.index
            if f"{kind.lower()} {name}" not in splitting and name not in splitting
        ]
        for table in tables.values():
            table["s_max_pu"] = float(FACTOR)
        create_model = network.optimize.create_model

        def with_usual_limits(*arguments: object, **options: object) -> object:
            model = create_model(*arguments, **options)
            for kind, table in tables.items():
                flow, rating = model[f"{kind}-s"], table["s_nom"].to_xarray()
                model.add_constraints(flow <= rating, name=f"{kind}-usual-upper")
                model.add_constraints(flow >= -rating, name=f"{kind}-usual-lower")
            return model

        network.optimize.create_model = with_usual_limits
        status, _ = network.optimize.optimize_security_constrained(
            branch_outages=pd.MultiIndex.from_tuples(outages),
            solver_options={"threads": 1, "output_flag": False},
            io_api="direct",
        )
        return float(network.objective) if status == "ok" else None

    return solve


def figure(title: str, run: Run) -> Figure:
    found = run.summary["security"]
    return Figure(
        title,
        f"{duration(run.process_seconds)}, {run.megabytes:.0f} MB, cost {run.cost:.9g}, "
        f"{found['outages']} outages, {len(found['binding'])} bind; target 60 s and 2000 MB",
    )


def run(bench: Bench) -> Iterator[Comparison | Figure]:
    if bench.wants(title := "SciGRID's first hour"):
        if folder := bench.measured("pypsa/scigrid-de-1h"):
            ours = bench.run("solve", folder, "--set", f"security.limit_factor={FACTOR}")
            prepare = partial(prepare_pypsa, folder, ours.summary["security"]["splitting"])
            peer = time_peer("PyPSA with HiGHS", prepare, limit=120)
            yield Comparison(title, ours, None, [peer], target=50, whole_process=True)
        else:
            yield Figure(title, "left out, as it needs a data folder")

    if bench.data is None:
        write_lattice(lattice := bench.folder("security") / "lattice.m", 50)
        cases = [("a lattice of 2500 buses", lattice, 1)]
    else:
        cases = [
            ("SciGRID, 24 hours", bench.data / "pypsa/scigrid-de", FACTOR),
            ("PGLib 9591_goc", bench.data / "pglib/pglib_opf_case9591_goc.m", 1),
        ]
    for name, path, factor in cases:
        if bench.wants(title := f"{name}, with priced overloads"):
            section = f"security={{limit_factor: {factor}, overload_cost: 1000}}"
            yield figure(title, bench.run("solve", path, "--set", section))
