"""Matrix Market files: what SciPy writes, what people type, and what must be refused."""

from pathlib import Path

import numpy as np
import pytest
from scipy import io, sparse
from support import run

import tutor
from tutor.exercise.loading import load
from tutor.exercise.operators import read_operator

BANNER = "%%MatrixMarket matrix coordinate real general\n"
B = np.arange(9.0).reshape(3, 3) / 7


def dense(path):
    matrix = read_operator(path, Path())
    return matrix.toarray() if sparse.issparse(matrix) else matrix


@pytest.mark.parametrize("form", [np.array, sparse.coo_array])
@pytest.mark.parametrize("matrix", [B, B + B.T, B - B.T, B + B.T + 1j * (B - B.T), np.eye(3, dtype=int), B[:, :1]])
def test_what_scipy_writes_is_read_back(tmp_path, matrix, form):
    io.mmwrite(tmp_path / "A.mtx", form(matrix), precision=17)
    assert np.array_equal(dense(tmp_path / "A.mtx"), matrix)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_decimal_commas_tabs_and_windows_line_ends(tmp_path, encoding):
    text = BANNER + "% è una prova\n\n2 2 2\n1\t1\t1,5\n 2 2 +2E1 \n\n"
    (tmp_path / "A.mtx").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert dense(tmp_path / "A.mtx").tolist() == [[1.5, 0], [0, 20]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "begins with a line"),
        (BANNER, "at least one row"),
        (BANNER + "2 2 1\n1 1 1/2\n", "line 3"),
        (BANNER + "2 2 1\n1 1 1 5\n", "line 3"),
        (BANNER + "2 2 1\n1 1 1e999\n", "finite"),
        (BANNER + "2 2 2\n1 1 1\n", "there are 1 entries"),
        (BANNER + "2 2 1\n0 1 1\n", "outside the matrix"),
        (BANNER + "2 2 1\n3 1 1\n", "outside the matrix"),
        (BANNER + "99999999999 2 0\n", "limit"),
        (BANNER.replace("coordinate", "array") + "9999999 9999999\n1\n", "there are 1 entries"),
        (BANNER.replace("general", "symmetric") + "2 2 2\n2 1 5\n1 2 5\n", "both sides of the diagonal"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, text, cause):
    (tmp_path / "A.mtx").write_text(text)
    with pytest.raises(tutor.TutorError, match=cause):
        dense(tmp_path / "A.mtx")


def test_files_are_found_beside_the_exercise_and_only_where_files_are_allowed(tmp_path):
    A = sparse.diags([-1.0, 4.0, -1.0], [-1, 0, 1], (200, 200))
    io.mmwrite(tmp_path / "A.mtx", A)
    io.mmwrite(tmp_path / "b.mtx", A @ np.ones((200, 1)))
    path = tmp_path / "exercise.toml"
    path.write_text('method = "conjugate-gradient"\nA = "A.mtx"\nb = "b.mtx"\ntolerance = 1e-10\n')
    assert np.allclose(tutor.solve(path)["x_final"], 1)
    assert "200 rows" in run("solve", path).stdout
    with pytest.raises(tutor.TutorError, match="Files cannot be read here"):
        load({"method": "jacobi", "A": str(tmp_path / "A.mtx"), "b": [1], "tolerance": 1}, files=False)
