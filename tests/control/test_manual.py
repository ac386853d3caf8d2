import re
import runpy
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).parents[2]
PAGE = (REPOSITORY / "docs/rules.md").read_text(encoding="utf-8")


def test_the_manuals_tables_are_the_codes():
    rewritten = runpy.run_path(str(REPOSITORY / "docs/tables.py"))["rewritten"]
    assert rewritten(PAGE) == PAGE, "run: python docs/tables.py"
    assert rewritten(PAGE.replace("We let go", "We stand by")) == PAGE


@pytest.mark.parametrize("page", [REPOSITORY / "README.md", *REPOSITORY.glob("docs/*.md")], ids=lambda page: page.name)
def test_each_link_and_each_file_that_a_page_names_is_there(page):
    text = page.read_text(encoding="utf-8")
    for path, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8")) if heading else [""]
        assert target.exists() and heading in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings], (
            path
        )
    assert [
        name for name in re.findall(r"(?:tests|benchmarks)/[\w/.]+\w", text) if not (REPOSITORY / name).exists()
    ] == []
