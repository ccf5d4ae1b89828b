"""Follow docs/contributing.md, as someone who adds a study would."""

import re

import pandas as pd


def test_the_manuals_study_gets_a_target_a_record_and_a_section(checkout, clone, tmp_path):
    page = (checkout.root / "docs/contributing.md").read_text(encoding="utf-8")
    files = dict(re.findall(r"```\w+\n# (\S+)\n(.*?)```", page, re.DOTALL))
    assert len(files) == 3
    for name, text in {**files, "src/textdsge/studies/prices/__init__.py": ""}.items():
        (clone.root / name).parent.mkdir(exist_ok=True)
        (clone.root / name).write_text(text)
    targets = clone.root / "src/textdsge/pipeline/config/targets.py"
    targets.write_text(targets.read_text().replace("STUDIES = (", 'STUDIES = ("prices", '))
    dates = pd.date_range("2000", periods=12, freq="QS", name="date")
    (tmp_path / "raw/fred").mkdir(parents=True)
    levels = pd.DataFrame({"GDPDEF": 1.02 ** (dates.year - 2000)}, dates)
    levels.to_csv(tmp_path / "raw/fred/GDPDEF.csv")

    places = "--data", tmp_path / "raw", "--out", tmp_path / "out"
    done = clone.textdsge("run", "paper", "prices", "report", *places, "--set", "prices.years=2")
    assert done.returncode == 0, done.stderr
    assert "Inflation averaged 2.0 percent." in (tmp_path / "out/report.html").read_text("utf-8")
    assert "| 2002 | 2.00 |" in (tmp_path / "out/summary/results.md").read_text("utf-8")
    assert clone.textdsge("verify", tmp_path / "out").returncode == 0
