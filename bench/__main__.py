"""Runs the chosen workloads and prints what they measure."""

import argparse
import importlib
import os
import pkgutil
import sys
import tempfile
from pathlib import Path

# The peers get one thread. Their libraries read these variables when they are first imported.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS"):
    os.environ[variable] = "1"

from bench import report, workloads  # noqa: E402
from bench.harness import Bench, BenchError  # noqa: E402


def parse_arguments() -> argparse.Namespace:
    names = [module.name for module in pkgutil.iter_modules(workloads.__path__)]
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("only", nargs="*", metavar="WORKLOAD", help=", ".join(names))
    parser.add_argument("--netwatt", type=Path, default=Path("build/netwatt"), help="the program")
    parser.add_argument("--data", type=Path, help="measured inputs; generated if left out")
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the models")
    parser.add_argument("--match", default="", help="only comparisons whose title holds this")
    arguments = parser.parse_args()
    if unknown := set(arguments.only) - set(names):
        parser.error(f"no workload {', '.join(sorted(unknown))}; choose from {', '.join(names)}")
    if not arguments.netwatt.is_file():
        parser.error(f"{arguments.netwatt} is not there; run `make build`")
    if arguments.data and not arguments.data.is_dir():
        parser.error(f"{arguments.data} is not a folder")
    arguments.only = arguments.only or names
    return arguments


def run_workload(name: str, bench: Bench) -> bool:
    """Prints each result as it comes. True if every run ended well and the optima agree."""
    module = importlib.import_module(f"{workloads.__name__}.{name}")
    print(f"\n{name}: {(module.__doc__ or '').splitlines()[0]}", flush=True)
    sound = True
    try:
        for result in module.run(bench):
            print(result.text(), flush=True)
            sound = sound and result.sound()
    except BenchError as error:
        print(f"  FAILED: {error}", flush=True)
        return False
    return sound


def main() -> int:
    arguments = parse_arguments()
    data = arguments.data.resolve() if arguments.data else None
    with tempfile.TemporaryDirectory(prefix="netwatt-bench-") as temporary:
        scratch = (arguments.keep or Path(temporary)).resolve()
        bench = Bench(arguments.netwatt.resolve(), data, scratch, arguments.match)
        print(report.setting(bench.netwatt, data), flush=True)
        failed = [name for name in arguments.only if not run_workload(name, bench)]
    if failed:
        print(f"\nFailed: {', '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
