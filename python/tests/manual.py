"""The manual's pages, and their blocks of code."""

import json
import re

from conftest import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
NOTEBOOKS = sorted((ROOT / "docs" / "notebooks").glob("*.ipynb"))

BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text(page):
    content = page.read_text(encoding="utf-8")
    return "\n".join("".join(cell["source"]) for cell in json.loads(content)["cells"]) if page in NOTEBOOKS else content


def blocks(page):
    """Each block's language and text."""
    return BLOCK.findall(text(page))
