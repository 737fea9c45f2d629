"""Generated variants: they agree with NumPy and SciPy, and stay the same from release to release.

`python tests/independent/test_variants.py` pins those of a new method, and leaves every existing pin as it is.
"""

import json
from hashlib import sha256
from pathlib import Path

import pytest

import tutor
from tutor.exercise import registry
from tutor.exercise.variants import SIZES

FILE = Path(__file__).with_name("variants.json")
PINNED = json.loads(FILE.read_text())
"""Fingerprints by method, size and seed. Some of the seeds have their first proposals rejected."""


def fingerprint(method, size, seed):
    """Of the problem, and of the steps that it asks for."""
    table = tutor.generate(method, seed=seed, size=size)
    asked = [step["name"] for step in tutor.grade(table, "").to_dict()["steps"]]
    assert asked
    return sha256(json.dumps([table, asked], sort_keys=True).encode()).hexdigest()[:8]


@pytest.mark.parametrize("method", registry.names())
def test_variants_agree_with_an_independent_check(method):
    from soundness import oracles

    for seed in range(2):
        table = tutor.generate(method, seed=seed)
        oracles()[method](table, tutor.solve(table))


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("method", registry.names())
def test_a_seed_gives_the_variant_that_it_always_gave(method, size):
    """Stored assignments are marked against regenerated variants, so a released fingerprint must never change."""
    pinned = PINNED[method][str(size)]
    assert pinned
    assert {seed: fingerprint(method, size, seed) for seed in pinned} == pinned


def entry(method):
    seeds = ("0", "a phrase", "1", "2", "3")
    sizes = PINNED.get(method) or {size: {seed: fingerprint(method, size, seed) for seed in seeds} for size in SIZES}
    rows = ",\n".join(f'    "{size}": {json.dumps(pins)}' for size, pins in sizes.items())
    return f'  "{method}": {{\n{rows}\n  }}'


if __name__ == "__main__":
    FILE.write_text("{\n" + ",\n".join(map(entry, dict.fromkeys([*PINNED, *registry.names()]))) + "\n}\n")
