"""One family in every form, as people save or type it, is read as the same family."""

import gzip
import io
import json
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse

import certell

A = np.array([[0.75, 0.5, 0], [0, 1, -0.25], [0.125, 0, 1]])
B = np.array([[1, 0, 0.5], [-0.75, 0.25, 0], [0, 1.5, 1]])
PAIR = certell.Family([A, B])
TESTS = Path(__file__).parents[1]
pytestmark = pytest.mark.filterwarnings("error")


def rows(matrix, between, end, label=""):
    return end.join(
        label.format(i=i, n=i + 1) + between.join(f"{x:g}" for x in row)
        for i, row in enumerate(matrix)
    )


def table(between, header="", label="", gap="\n\n", end="\n"):
    parts = (header.format(k=k) + rows(m, between, end, label) for k, m in enumerate((A, B), 1))
    return gap.join(parts) + "\n"


MA, MB = (f"[{rows(m, ' ', '; ')}]" for m in (A, B))
LISTS = json.dumps([A.tolist(), B.tolist()])
TEXTS = {
    "bare.json": LISTS,
    "object.json": f'{{"name": "pair", "matrices": {LISTS}}}',
    "named.json": json.dumps({"A": A.tolist(), "B": B.tolist(), "comment": "a pair"}),
    "typed.json": f"My pair\n// by hand\n{{“matrices”: {LISTS.replace(']', ',]')},}}",
    "commas.json": LISTS.replace("]", ",]"),
    "cell.m": f"{{{MA}, {MB}}}",
    "column.m": f"M = {{{MA}\n {MB}}};",
    "lines.m": f"% a pair [of two]\nclear; clc\nA2 = {MB}; # second\nA1 = {MA};\n",
    "script.m": f"b = 3/4;\nA = {MA.replace('0.75', 'b')};\nB = {MB};\nC = [1 2; 3 4];\n"
    "M = {A, B};\n[r, info] = tjsr(M, 'v', 2);",
    "indexed.m": f"M = cell(1, 2);\nM{{1}} = {MA};\nM{{end+1}} = {MB};",
    "pages.m": f"X = zeros(3,3,2);\nX(:,:,1) = {MA};\nX(:, :, 2) = {MB};",
    "cat.m": f"cat(3, {MA}, ... continued\n {MB})",
    "newlines.m": "".join(
        f"T{k} = [\n{rows(m, ', ', chr(10))}\n];\n" for k, m in enumerate((A, B))
    ),
    "scaled.m": f"%{{\nZ = [9]\n%}}\nA = 1/8*[{rows(8 * A, ' ', ';')}];\n"
    f"B = [{rows(4 * B.T, ' ', ';')}]'/4",
    "titles.txt": f"The golden pair, 2 matrices\nMatrix 1:\n{MA}\nMatrix 2:\n{MB}\n",
    "side.txt": f"{MA} {MB}",
    "vector.jl": f"using LinearAlgebra\n#= a\npair =#\n"
    f"const S = [Float64{MA}, {MB.replace('0.25', '1//4')}]",
    "braces.wl": "(* a pair *)\nm = "
    + LISTS.replace("[", "{")
    .replace("]", "}")
    .replace("0.125", "1.25`*^-1")
    .replace("1.5", "2 - 1 /2")
    .replace("0.75", "Sqrt[9 /16]")
    + ";",
    "numpy.py": f"import numpy as np\nA = np.{A!r}\nB = np.{B!r}\n",
    "printed.txt": str(np.array([A, B])),
    "list.R": f"S <- list(matrix(c({rows(A.T, ',', ',')}), 3), "
    f"matrix(c({rows(B, ',', ',')}), nrow=3, byrow=TRUE))",
    "fenced.json": f'```json\n{{"matrices": {LISTS}}}\n```\n',
    "markdown.txt": table(" | ", "| a | b | c |\n|---|---|---|\n", "| ", end=" |\n"),
    "plain.csv": table(","),
    "plain.tsv": table("\t"),
    "plain.txt": table("   "),
    "spaced.csv": table(", "),
    "continental.csv": table(";").replace(".", ","),
    "continental.tsv": table("\t").replace(".", ","),
    "continental.txt": table(" ").replace(".", ","),
    "quoted.csv": "\n\n".join(
        "\n".join(",".join(f'"{x:g}"'.replace(".", ",") for x in row) for row in m) for m in (A, B)
    ),
    "declared.csv": "sep=;\n" + table(";"),
    "trailing.csv": table(",", end=",\n", gap=",\n,,,\n"),
    "trailing.txt": table(" ", end=";\n"),
    "title.csv": "Results of 3 May, second try\n" + table(","),
    "titles.csv": table(",", "Matrix {k},,\n", gap="\n"),
    "numbered.txt": table(" ", "Matrix {k}\n", gap="\n"),
    "sized.txt": table(" ", "Matrix A{k} (3×3)\n"),
    "header.csv": table(",", "x1,x2,x3\n"),
    "labels.csv": table(",", ",x1,x2,x3\n", "r{n},"),
    "labels.txt": table(" ", label="r{n} "),
    "margin.csv": table(",", label=","),
    "pandas.csv": table(",", ",0,1,2\n", "{i},"),
    "pandas-without-index.csv": table(",", "0,1,2\n"),
    "pandas.txt": table("  ", "   0  1  2\n", "{i}  "),
    "r.csv": table(",", '"","V1","V2","V3"\n', '"{n}",'),
    "r.txt": table(" ", "[[{k}]]\n     [,1] [,2] [,3]\n", "[{n},] "),
    "julia.txt": table("  ", "3×3 Matrix{{Float64}}:\n"),
    "pages.txt": table("  ", "X(:,:,{k}) =\n\n"),
    "cells.txt": table("  ", "M{{{k}}} =\n\n"),
}
SAVINGS = {
    "utf-8": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "typographic": lambda text: text.replace("-0", "−0").replace(" ", "\xa0").encode(),
    "code page": lambda text: text.replace("-0", "–0").encode("cp1252"),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("name", TEXTS)
def test_text_however_it_is_saved(name, tmp_path):
    assert certell.load(TEXTS[name]) == PAIR
    for saving, encode in SAVINGS.items():
        path = tmp_path / (name.upper() if saving == "utf-16" else name)
        path.write_bytes(encode(TEXTS[name]))
        assert certell.load(path) == PAIR, saving


def cell(*matrices):
    array = np.empty((1, len(matrices)), object)
    for k, matrix in enumerate(matrices):
        array[0, k] = matrix
    return array


@pytest.mark.parametrize("compression", [False, True])
@pytest.mark.parametrize(
    "variables",
    [
        {"M": cell(A, B)},
        {"M": cell(A, B).T, "note": "text", "T": np.eye(2)},
        {"X": np.stack([A, B], axis=2)},
        {"X": np.stack([A, B]).astype(np.float32)},
        {"A10": B, "A9": A, "n": 2, "v": np.ones(3)},
        {"A": scipy.sparse.csc_array(A), "B": scipy.sparse.csr_array(B)},
        {"M": cell(scipy.sparse.csc_array(A), B)},
        {"data": {"A": A, "B": B}},
    ],
)
def test_mat_files_of_scipy(variables, compression, tmp_path):
    scipy.io.savemat(tmp_path / "pair.MAT", variables, do_compression=compression)
    assert certell.load(tmp_path / "pair.MAT") == PAIR


@pytest.mark.parametrize(
    "path", sorted((TESTS / "data/octave").glob("*.[mt][ax]t")), ids=lambda path: path.name
)
def test_files_of_octave(path):
    if path.name.startswith("refused"):
        with pytest.raises(certell.InputError, match="'-v7'"):
            certell.load(path)
    else:
        assert certell.load(path) == PAIR


@pytest.mark.parametrize(
    "save",
    [
        lambda file: np.save(file, [A, B]),
        lambda file: np.save(file, np.stack([A, B], axis=2)),
        lambda file: np.save(file, np.asfortranarray([A, B], dtype=">f4")),
        lambda file: np.save(file, np.array([A, B], dtype=complex)),
        lambda file: np.save(file, np.array([A, B]).astype(str)),
        lambda file: np.savez(file, A, B),
        lambda file: np.savez_compressed(file, matrices=[A, B], seed=7),
    ],
)
def test_numpy_files(save):
    save(file := io.BytesIO())
    assert certell.load(file.getvalue()) == PAIR


def test_one_file_a_matrix(tmp_path):
    np.savetxt(tmp_path / "A2.csv", A, delimiter=",")
    np.save(tmp_path / "A10.npy", B)
    (tmp_path / ".DS_Store").write_bytes(b"\0\0\0\1")
    (tmp_path / "README.md").write_text("Two matrices.")
    assert certell.load([tmp_path / "A2.csv", str(tmp_path / "A10.npy")]) == PAIR
    assert certell.load(tmp_path) == PAIR
    assert certell.load(tmp_path).origin == "in the order A2.csv, A10.npy"
    assert certell.load([MA, MB]) == PAIR


def test_objects_in_memory():
    for source in (PAIR, [A, B], np.array([A, B]), np.stack([A, B], 2), {"matrices": [A, B]}):
        assert certell.load(source) == PAIR


def test_the_family_file_of_version_1():
    family = certell.load(TESTS / "samples/v1/family.json")
    assert (family.name, family.origin) == ("sample", "each kind of entry")
    assert family.to_json() == [
        [[1, "1/10"], ["1/3", "-1/400"]],
        [["sqrt(2)/2", "1+2i"], ["0.6 +/- 1e-4", "cos(pi/5)"]],
    ]


def test_a_file_comes_before_the_gallery(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert certell.load("golden-pair") == certell.gallery.load("golden-pair")
    Path("golden-pair").write_text(LISTS)
    assert certell.load("golden-pair") == PAIR
