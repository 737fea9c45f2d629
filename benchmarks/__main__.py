"""Prints every ratio: `python -m benchmarks [NAME...]`. The exit status is 1 if a target is missed."""

import compileall
import os
import pkgutil
import platform
import sys
from importlib import import_module
from pathlib import Path

import benchmarks
import tutor


def main(names: list[str]) -> int:
    compileall.compile_dir(Path(tutor.__file__).parent, quiet=1)  # as pip does when it installs
    names = names or [module.name for module in pkgutil.iter_modules(benchmarks.__path__) if module.name[0] != "_"]
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| measure | tutor | peer | ratio | target |\n|---|---|---|---|---|")
    missed = 0
    for name in names:
        for result in getattr(import_module(f"benchmarks.{name}"), "measure", list)():
            target = "" if result.target is None else f"≤ {result.target:.3g}" + ", missed" * (not result.holds)
            sizes = " | ".join(f"{size:.3g} {result.unit}".strip() for size in (result.ours, result.peer))
            print(f"| {result.name} | {sizes} | {result.ours / result.peer:.3g} | {target} |", flush=True)
            missed += not result.holds
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
