"""CSV and TSV files as MATLAB, numpy, pandas and spreadsheets write them."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from ppbss import DataWarning, read_recording
from ppbss.recordings.text.cells import parse_number
from ppbss.recordings.text.tables import open_table

X = np.random.default_rng(0).normal(size=(3, 16)).round(4).view(complex)
IQ = np.ascontiguousarray(X.T).view(float)


def table(rows, spell=str, delimiter=","):
    return "".join(delimiter.join(map(spell, row)) + "\n" for row in rows)


def matlab(z):
    return f"{z.real:g}{z.imag:+g}i"


def numbered(text, first=lambda number: number):
    return "".join(f"{first(n)},{line}\n" for n, line in enumerate(text.splitlines()))


MATLAB = table(X.T, matlab)
PAIRS = table(IQ)
HEADER = "I0,Q0,I1,Q1,I2,Q2\n"
GERMAN = str.maketrans(",.", ";,")


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_recording(path, **options)

    return read


SPELLINGS = {
    "matlab": MATLAB,
    "sensors in rows": table(X, matlab),
    "matlab display": table(X.T, lambda z: matlab(z).replace("+", " + "), "   "),
    "numpy": table(X.T),
    "numpy plus-minus": table(X.T, lambda z: f" ({z.real}+{z.imag}j)"),
    "tabs": MATLAB.replace(",", "\t"),
    "quoted": table(X.T, lambda z: f'"{matlab(z)}"'),
    "decimal commas": MATLAB.translate(GERMAN),
    "decimal commas in rows": table(X, matlab).translate(GERMAN),
    "quoted decimal commas": HEADER + table(IQ, lambda v: f'"{v}"'.replace(".", ",")),
    "sep line": "sep=;\n" + (HEADER + PAIRS).translate(GERMAN),
    "title and header": "Run 7, 2.4 GHz,\n\nch1,ch2,ch3\n" + MATLAB,
    "settings above": "Sample rate,1e6\nDate,2024-05-01\n" + MATLAB,
    "empty rows": "\n,,\n" + MATLAB.replace("\n", "\n\n,,\n"),
    "trailing delimiters": MATLAB.replace("\n", ",\n"),
    "old line ends": MATLAB.replace("\n", "\r"),
    "no last line end": MATLAB.rstrip(),
    "comments": "# made by hand\n" + MATLAB + "% the end\n",
    "minus sign": MATLAB.replace("-", "\N{MINUS SIGN}"),
    "byte-order mark": MATLAB.encode("utf-8-sig"),
    "utf-16": (HEADER + PAIRS).replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "unmarked utf-16": MATLAB.encode("utf-16-be"),
    "code page": ("Mesure à 20 °C\n" + MATLAB).encode("cp1252"),
    "I and Q": HEADER + PAIRS,
    "repeated headings": "i,q,i,q,i,q\n" + PAIRS,
    "commented header": "# " + (HEADER + PAIRS).replace(",", " "),
    "units row": HEADER + "V,V,V,V,V,V\n" + PAIRS,
    "all I first": "a_re,b_re,c_re,a_im,b_im,c_im\n" + table(np.hstack([X.T.real, X.T.imag])),
    "Q first": "Im(1),Re(1),Im(2),Re(2),Im(3),Re(3)\n" + table(IQ[:, [1, 0, 3, 2, 5, 4]]),
    "labelled rows": numbered(table(IQ.T), HEADER.strip().split(",").__getitem__),
    "uneven times": "Time (s)," + HEADER + numbered(PAIRS, lambda n: n**2 / 10),
    "unnamed clock": numbered(MATLAB, lambda n: n * 0.25),
    "timestamps": numbered(MATLAB, lambda n: f"2024-05-01 12:00:0{n}"),
    "remarks": HEADER.replace("\n", ",Remarks\n") + PAIRS.replace("\n", ",fine\n"),
    "accounting": HEADER + table(IQ, lambda v: f"({-v})" if v < 0 else str(v)),
    "pandas": pd.DataFrame(X.T).to_csv(),
    "pandas in rows": pd.DataFrame(X).to_csv(),
    "pandas without index": pd.DataFrame(X).to_csv(index=False),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_same_samples(read, name):
    assert_array_equal(read(SPELLINGS[name]), X)


@pytest.mark.parametrize("name", SPELLINGS)
def test_batches_and_long_lines_change_nothing(read, name, monkeypatch):
    monkeypatch.setattr("ppbss.recordings.text.encoding._BATCH_CHARACTERS", 1)
    monkeypatch.setattr("ppbss.recordings.text.tables._LINES_SEEN", 12)
    monkeypatch.setattr("ppbss.recordings.text.delimited._CELLS_KEPT", 6)
    monkeypatch.setattr("ppbss.recordings.mapping._PARKED_BYTES", 1)
    assert_array_equal(read(SPELLINGS[name]), X)


@pytest.mark.parametrize(
    ("late", "expected"),
    [
        ("1,2,,3\n", [1, 2, np.nan, 3]),
        ("(1),2,3i,4.5\n", [-1, 2, 3j, 4.5]),
        ("#1,2,3,4\n,,,\n0.1,2,3,4\n", [0.1, 2, 3, 4]),
        ("1,2,3\n", "line 101 has 3 values"),
        ("1,2,3,4,5\n", "line 101 has 5 values"),
        ("1,x,3,4\n", "'x' on line 101, column 2"),
    ],
)
def test_lines_past_the_start_get_the_same_care(late, expected, tmp_path, monkeypatch):
    monkeypatch.setattr("ppbss.recordings.text.encoding._BATCH_CHARACTERS", 1)
    path = tmp_path / "table.csv"
    path.write_text("7,7,7,7\n" * 100 + late)
    if isinstance(expected, str):
        with pytest.raises(ValueError, match=expected):
            open_table(path)
    else:
        assert_array_equal(open_table(path).read((slice(100, None), slice(None))), [expected])


def test_a_large_table_needs_no_temporary_folder(read, monkeypatch):
    monkeypatch.setattr("ppbss.recordings.mapping._PARKED_BYTES", 1)
    monkeypatch.setattr("tempfile.tempdir", "missing")
    assert_array_equal(read(MATLAB), X)


def test_a_column_that_starts_empty_is_not_lost(read, monkeypatch):
    monkeypatch.setattr("ppbss.recordings.text.encoding._BATCH_CHARACTERS", 1)
    text = "1i,,3i\n" * 100 + MATLAB
    assert_array_equal(read(text, drop_nonfinite=True), X)


@pytest.mark.parametrize("delimiter", [",", "\t", " ", ";"])
def test_savetxt(tmp_path, delimiter):
    np.savetxt(tmp_path / "x.TSV", X, delimiter=delimiter, header="my capture")
    assert_array_equal(read_recording(tmp_path / "x.TSV"), X)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("i", 1j),
        ("3-i", 3 - 1j),
        ("2*I", 2j),
        ("1E-3+2e+2J", 0.001 + 200j),
        ("(0+0j)", 0),
        ("(-2+0j)", -2),
        ("1,956.25", 1956.25),
        ("-1.956,25", -1956.25),
        ("1\N{NO-BREAK SPACE}956,25", 1956.25),
        ("1.5-", -1.5),
        ("-Inf", -np.inf),
        ("1.2.3", None),
        ("1.234.5", None),
        ("1 2", None),
    ],
)
def test_cells(cell, value):
    assert parse_number(cell) == value


@settings(derandomize=True, database=None)
@given(st.complex_numbers(allow_nan=False, allow_infinity=False))
def test_any_number_survives_each_spelling(z):
    for cell in (repr(z), f"({z.real}+{z.imag}j)", f"{z.real}{z.imag:+}i".replace(".", ",")):
        assert parse_number(cell) == z


def test_bare_pairs_need_a_hint(read):
    with pytest.raises(ValueError, match=r"real numbers only.*iq='interleaved'"):
        read(PAIRS)
    assert_array_equal(read(PAIRS, iq="interleaved"), X)
    assert_array_equal(read(PAIRS, sensors=3), X)


def test_headings_settle_the_sensors_of_a_short_table(read):
    assert_array_equal(read(HEADER + table(IQ[:2])), X[:, :2])


def test_a_dead_first_sensor_is_not_taken_for_a_clock(read):
    dead = X * [[0], [1], [1]]
    assert_array_equal(read(table(dead.T, lambda z: matlab(z) if z else "0")), dead)


def test_numbered_headings_give_the_order(read):
    with pytest.warns(DataWarning, match="out of order"):
        assert_array_equal(read("ch1,ch10,ch2\n" + table(X[[0, 2, 1]].T, matlab)), X)


@pytest.mark.parametrize("gap", ["", "NaN", "#N/A", "NaN+NaNi"])
@pytest.mark.parametrize("row", [0, 4])
def test_a_missing_cell_is_a_nan_at_its_place(read, gap, row):
    text = MATLAB.replace(matlab(X[0, row]), gap)
    with pytest.raises(ValueError, match=f"1 NaN .* snapshot {row}; sensor 0"):
        read(text)
    assert_array_equal(read(text, drop_nonfinite=True), np.delete(X, row, axis=1))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (MATLAB + "1+2i,3", "line 9 has 2 values where the other lines have 3"),
        ("1+2i,3\n" + MATLAB, "line 1 has 2 values"),
        (MATLAB + "1,2,3,4", "line 9 has 4 values"),
        (MATLAB + "1,oops,3", "'oops' on line 9, column 2"),
        ("1.2.3,4..5,6--7\n" + MATLAB, "'1.2.3' on line 1, column 1"),
        ("#DIV/0!,1+2i,3\n" + MATLAB, "'#DIV/0!' on line 1"),
        ("ch1,ch2,ch3\n" + table(X[:2].T, matlab).replace("\n", ",\n"), "8 NaN .* sensor 2"),
        ("I0;Q0;I1;Q1\n1.234;56;789;-2.345\n12;345;67;890\n", "'1.234' on line 2 may have a thou"),
        (MATLAB[:-10], "ends with .* on line 8.*cut short"),
        (table(IQ, "{:e}".format)[:-2], "ends with .* on line 8.*cut short"),
        (HEADER, "no table of numbers"),
        (" \n\n", "no table of numbers"),
        (bytes(range(256)), "not a text file"),
    ],
)
def test_a_damaged_table_is_refused_with_the_place(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)
