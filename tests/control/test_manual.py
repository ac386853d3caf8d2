import re
import runpy
from pathlib import Path

REPOSITORY = Path(__file__).parents[2]
PAGE = (REPOSITORY / "docs/safety.md").read_text(encoding="utf-8")


def test_the_manuals_tables_are_the_codes():
    rewritten = runpy.run_path(str(REPOSITORY / "docs/tables.py"))["rewritten"]
    assert rewritten(PAGE) == PAGE, "run: python docs/tables.py"
    assert rewritten(PAGE.replace("| let go |", "| stand by |")) == PAGE


def test_each_test_that_the_manual_names_is_there():
    source = "".join(f"{path.name} {path.read_text(encoding='utf-8')}" for path in REPOSITORY.glob("tests/**/*.py"))
    assert set(re.findall(r"test_\w+", PAGE)) <= set(re.findall(r"test_\w+", source))
