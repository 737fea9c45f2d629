"""Generated variants: they agree with NumPy and SciPy, and stay the same from release to release."""

import json
from hashlib import sha256
from pathlib import Path

import pytest
from soundness import oracles

import tutor
from tutor.exercise import registry

PINNED = Path(__file__).with_name("variants.json")


def fingerprint(method):
    variants = [
        tutor.generate(method, seed=seed, size=size) for seed, size in ((0, 2), (1, 2), ("a phrase", 2), (0, 3))
    ]
    return sha256(json.dumps(variants, sort_keys=True).encode()).hexdigest()[:16]


@pytest.mark.parametrize("method", registry.names())
def test_variants_agree_with_an_independent_check(method):
    for seed in range(2):
        table = tutor.generate(method, seed=seed)
        oracles()[method](table, tutor.solve(table))


@pytest.mark.parametrize("method", registry.names())
def test_a_seed_gives_the_variant_that_it_always_gave(method):
    """Stored assignments are marked against regenerated variants, so a released fingerprint must never change."""
    assert fingerprint(method) == json.loads(PINNED.read_text())[method]
