"""The levels of noise, and the passage between values and floats."""

import subprocess
import sys

import pytest
import sympy as sp

from tutor.algebra.noise import ROUNDING, SEARCH, as_complex, from_complex, is_noise, size
from tutor.algebra.readable import is_plain, zero_if_zero
from tutor.notation.values import Matrix


def test_noise_is_a_share_of_the_scale():
    assert is_noise(0.1 + 0.2 - 0.3, 0.3, ROUNDING)
    assert is_noise(1e-4j, 1e9) and not is_noise(1e-20, 1e-20)
    assert is_noise(1e-10, 1, SEARCH) and not is_noise(1e-10, 1)
    assert is_noise(0, 0) and not is_noise(float("nan"), 1)


@pytest.mark.parametrize("z", [sp.S.Zero, sp.Rational(-1, 3), sp.I, 2 - sp.I / 7, sp.sqrt(2) * sp.I + sp.pi])
def test_a_number_comes_back_from_its_float(z):
    assert as_complex(from_complex(as_complex(z))) == pytest.approx(complex(z), rel=1e-15)


def test_a_part_within_the_noise_is_dropped():
    assert from_complex(2 + 1e-17j, 1e-15) == sp.Float(2)
    assert from_complex(1e-17 + 1e-17j, 1e-15) is sp.S.Zero


def test_what_no_float_holds_overflows():
    with pytest.raises(OverflowError):
        as_complex(sp.Integer(10) ** 400)
    with pytest.raises(OverflowError):
        from_complex(complex("inf"))


def test_size_is_the_norm_of_all_entries():
    assert size(Matrix([[3, 0], [4 * sp.I, 12]])) == pytest.approx(13)


def test_a_hidden_zero_is_written_as_zero():
    hidden = sp.sin(1) ** 2 + sp.cos(1) ** 2 - 1
    assert not is_plain(hidden) and zero_if_zero(hidden) is sp.S.Zero
    assert zero_if_zero(1 / (1 + sp.sqrt(2))) == sp.sqrt(2) - 1


def test_linear_algebra_is_imported_without_numpy():
    script = "import sys, tutor.algebra.matrices.spectra; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
