"""A report's section in journals' classes, compiled for real."""

import re
import subprocess

import pytest

from experiments import report
from experiments.views import latex

# Springer Nature's sn-jnl puts each table in threeparttable. That takes the next tabular into a
# box of its own and then ends the paragraph, which fails inside another box.
WRAPPING = r"""\LoadClass{article}\RequirePackage{hyperref}
\let\plaintable\table \let\endplaintable\endtable
\expandafter\let\expandafter\plainstar\csname tabular*\endcsname
\let\plaintabular\tabular \let\endplaintabular\endtabular
\let\opening\bgroup \def\unhook{\let\opening\bgroup}
\def\measured{\begingroup\unhook\setbox\@tempboxa\hbox\bgroup\aftergroup\release}
\def\release{\ifinner\ifhmode\errmessage{Missing group: a tabular was taken inside a box}\fi\fi
  \par\box\@tempboxa\endgroup}
\renewenvironment{table}[1][]{\plaintable[#1]\begin{center}\let\opening\measured
  \def\tabular{\opening\plaintabular}\def\endtabular{\endplaintabular\egroup}%
  \@namedef{tabular*}{\unhook\plainstar}}{\end{center}\endplaintable}
"""
# ieeeaccess's captions read the width that its own \Figure command leaves in \xfigwd. After a
# wide figure they are set on one line.
MEASURING = r"""\LoadClass[twocolumn]{article}
\let\plaincaption\@makecaption \def\figurekind{figure}
\long\def\@makecaption#1#2{\ifx\@captype\figurekind
  \ifdim\xfigwd>\columnwidth\hbox to\hsize{#1. #2}\else\plaincaption{#1}{#2}\fi
  \else\plaincaption{#1}{#2}\fi}
"""
CLASSES = {
    "wrapping": "{wrapping}",
    "measuring": "{measuring}",
    "after a wide figure": r"{measuring}\def\xfigwd{500pt}",
    "IEEEtran": "{IEEEtran}",
    "IEEEtran, one column": "[12pt,draftclsnofoot,onecolumn]{IEEEtran}",
    "elsarticle": "[review,12pt]{elsarticle}",
    "elsarticle, two columns": "[5p,twocolumn]{elsarticle}",
    "llncs": "{llncs}",
}


def many(r, a, **options):
    return a


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    options = {"many": {f"k{n}": n for n in range(45)}}
    small = {"scenarios": ["none"], "sweeps": [], "runs": 2, "jobs": 1}
    report(methods=["das", many], method=options, out=folder / "report", **small)
    (folder / "wrapping.cls").write_text(WRAPPING)
    (folder / "measuring.cls").write_text(MEASURING)
    return folder


def compiled(folder, head, body):
    (folder / "paper.aux").unlink(missing_ok=True)
    (folder / "paper.tex").write_text(
        rf"\documentclass{head}\usepackage{{graphicx}}\begin{{document}}"
        rf"\typeout{{line: \the\linewidth}}{body}\end{{document}}"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "paper"]
    subprocess.run(command, cwd=folder, capture_output=True, check=False)
    return (folder / "paper.log").read_text(errors="replace")


@pytest.mark.needs("pdflatex")
@pytest.mark.parametrize("head", CLASSES.values(), ids=CLASSES)
def test_the_section_compiles_and_fits(paper, head):
    log = compiled(paper, head, r"\input{report/section}")
    assert not re.findall(r"^!.*|^Overfull.*|too large|same identifier", log, re.M)
    line = float(re.search(r"line: ([\d.]+)pt", log)[1])
    width = float(re.search(r"Requested size: ([\d.]+)pt", log)[1])
    assert width == pytest.approx(min(line, 3.48 * 72.27), abs=0.1)
    # The table of options is continued, and the next table is still the second.
    marks = (paper / "paper.aux").read_text()
    assert re.findall(r"\{table\}\{\\numberline \{(\w+)\}", marks) in (
        ["1", "1", "2", "3", "4"],
        ["I", "I", "II", "III", "IV"],
    )


@pytest.mark.needs("pdflatex")
@pytest.mark.parametrize(
    ("head", "body"),
    [
        ("{wrapping}", r"\begin{table}[t]\sbox0{\begin{tabular}{l}a\end{tabular}}\end{table}"),
        ("{measuring}", r"\begin{figure}\caption{a}\end{figure}"),
    ],
)
def test_the_small_classes_refuse_what_the_journals_do(paper, head, body):
    assert re.search(r"^! (Missing|Extra|Undefined)", compiled(paper, head, body), re.M)


def test_a_continued_table_repeats_its_heading_and_loses_no_row():
    rows = [["name" if n == 0 else "", f"row{n}"] for n in range(90)]
    parts = latex.table("t", "c", [[["A", "B"], *rows]]).split(r"\begin{table}")[1:]
    assert len(parts) == 3 and all("A & B" in part and "name & row" in part for part in parts)
    assert re.findall(r"row(\d+)", "".join(parts)) == [str(n) for n in range(90)]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.3**0.5, r"\sqrt{0.3}"),
        (0.5, "0.5"),
        (1 / 3, "0.333333"),
        (-0.0, "0"),
        (1e-5, "10^{-5}"),
        (-2.5e7, r"-2.5\times10^{7}"),
    ],
)
def test_numbers_are_set_as_mathematics(value, text):
    assert latex.number(value) == text


def test_a_script_that_pdflatex_lacks_gets_a_warning():
    with pytest.warns(UserWarning, match="label"):
        assert "U+6CE2" in latex.escape("波")
