"""The commands from end to end, against closed forms and the library."""

import io
import math
import os
import subprocess
import sys
from importlib.metadata import version

import numpy as np
import openpyxl
import pandas as pd
import pytest

import drcaputo as dr
from drcaputo.cli import writing
from drcaputo.methods.registry import method_names

COMMAND = [sys.executable, "-m", "drcaputo.cli"]
T = np.arange(101) / 100
Y = np.sin(3 * T) + 1


def as_csv(t, y, header="t,y"):
    return header + "\n" + "".join(f"{a},{b}\n" for a, b in zip(t, y, strict=True))


def numbers(result):
    assert result.exit_code == 0, result.stderr
    return np.loadtxt(io.StringIO(result.stdout), delimiter=",", skiprows=1).T


@pytest.fixture
def signal(tmp_path):
    path = tmp_path / "a signal.csv"
    path.write_text(as_csv(T, Y))
    return path


@pytest.mark.parametrize(
    ("arguments", "y", "at_one"),
    [
        (["diff", "--alpha", 0.6], T**3, 2.0126080321179065),
        (["diff", "--alpha", 1.5], T**2, 2.2567583341910251),
        (["diff", "--alpha", 0.5, "--kind", "riemann-liouville"], T**0, 1 / math.sqrt(math.pi)),
        (["integrate", "--alpha", 0.5], T**2 - 1, -0.52657694464457253),
    ],
)
def test_closed_forms(cli, arguments, y, at_one):
    time, result = numbers(cli(*arguments, "-", stdin=as_csv(T, y)))
    assert np.array_equal(time, T)
    assert result[-1] == pytest.approx(at_one, rel=1e-10)


def test_uneven_times(cli):
    t = T**2
    _, result = numbers(cli("diff", "-", "--alpha", 0.5, stdin=as_csv(t, t**2)))
    assert result == pytest.approx(2 * t**1.5 / math.gamma(2.5), abs=1e-10)
    refused = cli("diff", "-", "--alpha", 0.5, "--method", "ya", stdin=as_csv(t, t))
    assert (refused.exit_code, "--dt" in refused.stderr) == (1, True)


def test_rounded_times_give_the_clean_result(cli):
    t = np.arange(50) / 3
    clean, rounded = (
        numbers(cli("diff", "-", "--alpha", 0.9, stdin=as_csv(times, np.sin(t))))[1]
        for times in (t, t.round(3))
    )
    assert np.array_equal(clean, rounded)


@pytest.mark.parametrize(
    ("flags", "method"),
    [
        *[(f"--method {name}", name) for name in method_names()],
        ("--tol 1e-6 --degree 1", dr.SOE(tol=1e-6, degree=1)),
        ("--method cdr --nodes 9 --stepper trapezoid --corrected", dr.CDR(9, "trapezoid", True)),
        ("--method ya --set nodes=9 --set corrected=true", dr.YA(nodes=9, corrected=True)),
    ],
)
def test_every_method_and_every_digit(cli, signal, flags, method):
    _, result = numbers(cli("diff", signal, "--alpha", 0.5, *flags.split()))
    assert np.array_equal(result, dr.caputo(Y, 0.5, dt=0.01, method=method))


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--alpha -0.5", "drcaputo integrate --alpha 0.5"),
        ("--alpha nan", "--alpha must"),
        ("--nodes 9", "no setting 'nodes'"),
        ("--method simpson", "choose from"),
        ("--method ya --nodes 0", "nodes must"),
        ("--set tol", "NAME=VALUE"),
        ("--dt 0", "--dt must"),
        ("--lines 5", "--lines must"),
        ("--delimiter ab", "--delimiter must"),
        ("--decimal x", "--decimal must"),
        ("--encoding zlib", "--encoding"),
        ("--time-format iso", "--time-format must"),
        ("--sheet 1", "--sheet is for workbooks"),
        ("-o out.xls", "--output writes"),
        ("-o nowhere/out.csv", "no folder"),
        ("-o .", "is a folder"),
        ("--plot out.csv", "--plot"),
    ],
)
def test_bad_options(cli, signal, flags, words):
    result = cli("diff", signal, "--alpha", 0.5, *flags.split())
    assert (result.exit_code, result.stdout) == (1, "")
    assert words in result.stderr


def test_missing_file(cli, tmp_path):
    result = cli("diff", tmp_path / "absent.csv", "--alpha", 0.5)
    assert (result.exit_code, "absent.csv: No such file" in result.stderr) == (1, True)


def test_header_and_account(cli):
    result = cli("integrate", "-", "--alpha", 0.5, stdin=as_csv(T, Y, "Time (ms),Current (A)"))
    assert result.stdout.startswith("Time (ms),I^0.5 Current (A ms^0.5)\n")
    (line,) = result.stderr.splitlines()
    assert all(words in line for words in ("101 rows", "1 signal", "step 0.01 ms"))


def test_dt_makes_the_time_column(cli):
    result = cli("integrate", "-", "--alpha", 1, "--dt", 0.1, stdin="1\n1\n1\n1\n")
    assert numbers(result)[0].tolist() == [0, 0.1, 0.2, 0.3]


@pytest.mark.parametrize(
    ("name", "load"),
    [
        ("out.csv", lambda path: np.loadtxt(path, delimiter=",", skiprows=1)),
        ("out.tsv", lambda path: np.loadtxt(path, delimiter="\t", skiprows=1)),
        ("out.npy", np.load),
        ("out.XLSX", lambda path: pd.read_excel(path).to_numpy()),
    ],
)
def test_output_formats_keep_every_digit(cli, signal, name, load):
    result = cli("diff", signal, "--alpha", 0.5, "-o", signal.with_name(name))
    assert (result.exit_code, result.stdout) == (0, "")
    assert np.array_equal(load(signal.with_name(name)).T, [T, dr.caputo(Y, 0.5, dt=0.01)])


@pytest.mark.parametrize("times", [["2024-01-13", "2024-01-14"], ["9:00:00,5", "9:00:01,5"]])
@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_output_with_dates_can_be_read_again(cli, read, tmp_path, times, name):
    text = f"t;y\n{times[0]};1\n{times[1]};2\n"
    cli("diff", "-", "--alpha", 0.5, "-o", tmp_path / name, stdin=text)
    again = read((tmp_path / name).read_bytes())
    assert again.shown_times.to_pylist() == read(text).shown_times.to_pylist()


def test_names_stay_text(cli, tmp_path):
    text = as_csv(T, Y, "=SUM(A1),$x^$")
    assert cli("diff", "-", "--alpha", 0.5, stdin=text).stdout.startswith("'=SUM(A1),D^0.5 $x^$\n")
    book, picture = tmp_path / "out.xlsx", tmp_path / "out.svg"
    cli("diff", "-", "--alpha", 0.5, "-o", book, "--plot", picture, stdin=text)
    cell = openpyxl.load_workbook(book).active["A1"]
    assert (cell.value, cell.data_type) == ("=SUM(A1)", "s")
    assert "D^0.5 $x^$" in picture.read_text()


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_the_input_is_never_overwritten(cli, signal, link):
    target = signal.with_name("other.csv") if link else signal
    if link:
        link(signal, target)
    result = cli("diff", signal, "--alpha", 0.5, "-o", target)
    assert (result.exit_code, signal.read_text()) == (1, as_csv(T, Y))


def test_a_redirected_input_is_never_overwritten(signal):
    with signal.open() as stream:
        command = [*COMMAND, "diff", "-", "--alpha", "0.5", "-o", signal]
        result = subprocess.run(command, stdin=stream, capture_output=True, text=True)
    assert (result.returncode, "is the input file" in result.stderr) == (1, True)


def test_a_failed_write_leaves_the_old_output(cli, signal, monkeypatch):
    def full_disk(*arguments):
        raise OSError("No space left")

    old = signal.with_name("out.csv")
    old.write_text("old")
    monkeypatch.setattr(writing, "_batches", full_disk)
    result = cli("diff", signal, "--alpha", 0.5, "-o", old)
    assert (result.exit_code, "No space left" in result.stderr) == (1, True)
    assert (old.read_text(), set(signal.parent.iterdir())) == ("old", {signal, old})


def test_a_named_pipe_is_written_to_and_not_replaced(cli, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as stream:
        cli("integrate", "-", "--alpha", 1, "-o", pipe, stdin="t,y\n0,0\n1,0\n")
        assert (stream.read(), pipe.is_fifo()) == (b"t,I^1 y\n0,0\n1,0\n", True)


def test_a_closed_pipe_ends_quietly(tmp_path):
    np.save(tmp_path / "long.npy", np.sin(np.arange(50_000)))
    command = [*COMMAND, "diff", tmp_path / "long.npy", "--alpha", "0.5", "--dt", "1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert len(process.stderr.readlines()) == 1
    assert process.returncode == 0


def test_version(cli):
    assert cli("--version").stdout == f"drcaputo {version('drcaputo')}\n"


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "diff", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"pyarrow", "pandas", "numba", "scipy", "matplotlib", "snakemake"}
