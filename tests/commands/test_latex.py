"""Every command's tables, set by a real LaTeX. `make test-latex` runs this."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from rsbounds.formats.latex import escaped, latex_lines
from rsbounds.formats.tables import Table

COMMANDS = [
    "region 255 239 --decoder bm,gs,bgmd,outer -M 2,inf --exact",
    "region 63 12",
    "region 255 239 --decoder bm,bgmd -M 2,inf --errors 5 --erasures 10",
    "radius 255 55 --exact",
    "bound 255 239 --decoder bm,bgmd,chase --method first-order,tight --target-fer 1e-14",
    "bound --code kp4 --modulation pam4 --llr-bits 2,inf --target-ber 1e-15",
    "bound 31 25 --ebn0 3:0.1:9",
    "bound 15 11 --ebn0 8 --digits 40",
    "simulate 31 25 --decoder bm,chase --ebn0 4,7 --ber",
    "compare 31 25 --ebn0 4,8 --llr-bits 3 --measured curve.csv --ber",
    "encode --code kp4 messages.npy",
    "decode --code dvb llrs.npy --list",
    "figures 4 5 --out a_folder",
    "verify",
    "merge all.csv old.csv",
]
# One column of the standard class, and one of two, which is narrower than a journal's.
PAGES = {
    "wide": r"\documentclass{article}",
    "narrow": r"\documentclass[twocolumn]{article}\usepackage{graphicx}",
}


@pytest.mark.latex
@pytest.mark.parametrize("command", COMMANDS)
def test_a_table_keeps_within_the_line_and_the_page(run, command):
    Path("curve.csv").write_text("ebn0,FER ($x_1 & \\input{y} #2 ~ [a] σ é)\n5,0.02\n", "utf-8")
    np.save("messages.npy", np.full((6, 514), 1000))
    np.save("llrs.npy", np.ones((3, 1632)))
    shutil.copy(Path(__file__).parents[1] / "simulation/store_format_1.csv", "old.csv")
    outcome = run(f"{command} --format latex")
    assert outcome.status == 0
    for name, start in PAGES.items():
        Path(f"{name}.tex").write_text(rf"{start}\begin{{document}}{outcome.out}\end{{document}}")
        done = subprocess.run(["pdflatex", "-halt-on-error", name], capture_output=True, input=b"")
        log = done.stdout.decode(errors="replace")
        assert done.returncode == 0 and not re.findall("Overfull.*", log), (name, log[-1500:])


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("σ=2 Δ", r"$\sigma$=2 $\Delta$"),
        ("ά µs", r"$\acute{\alpha}$ $\mu$s"),
        ("Größe ệ í e\u0301", r"Gr\"{o}{\ss}e \d{\^{e}} \'{\i} \'{e}"),
        (r"\letter{a}", r"\textbackslash{}letter\{a\}"),
    ],
)
def test_letters_outside_ascii(text, latex):
    assert escaped(text) == latex


def test_a_letter_that_the_basic_fonts_lack_is_kept_and_named():
    with pytest.warns(UserWarning, match="lack ж, 中, so"):
        lines = latex_lines(Table("ж", {"label": ["中ж"]}))
    assert r"\letter{中}{4E2D}\letter{ж}{0436} \\" in lines


@pytest.mark.latex
@pytest.mark.filterwarnings("ignore:pdflatex's basic fonts")
def test_every_letter_is_set(tmp_path):
    points = [*range(0x500), *range(0x1E00, 0x2300), 0x4E2D, 0xFEFF, 0x1F600]
    labels = ["".join(map(chr, points[start : start + 6])) for start in range(0, len(points), 6)]
    body = "\n".join(latex_lines(Table("σ ж", {"label": labels}, ["ą Ω"])))
    document = rf"{PAGES['wide']}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "a.tex").write_text(document, "utf-8")
    command = ["pdflatex", "-halt-on-error", "a"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, input=b"")
    log = (tmp_path / "a.log").read_text(errors="replace")
    assert done.returncode == 0 and "Missing character" not in log, log[-1500:]
