"""Prints the false and the unevaluated relations: `python tests/printed/report.py [METHOD or EXERCISE]...`."""

import sys
from collections import Counter
from pathlib import Path


def main(names):
    sys.path[0] = str(Path(__file__).resolve().parents[1])
    from printed.page import read
    from support import every_exercise

    from tutor.exercise.loading import load

    sources, counts = every_exercise(), Counter()
    for name in names or sources:
        for place, verdict, relation in read(load(sources.get(name, name)).solve()):
            counts[place, verdict] += 1
            if verdict in ("false", "unevaluated"):
                print(f"{name}: {verdict} in a {place}: {relation}")
    for (place, verdict), count in sorted(counts.items()):
        print(f"{count:6} {verdict} in {place}s")
    return int(any(verdict == "false" for _, verdict in counts))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
