"""What can be told of the manual without running it."""

import re

import pytest
from conftest import ROOT
from manual import BLOCK, NOTEBOOKS, PAGES, blocks, text

import longshot


def links(page):
    return [link or picture for link, picture in re.findall(r'\]\(([^)]+)\)|src="([^"]+)"', BLOCK.sub("", text(page)))]


def anchors(page):
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in re.findall(r"(?m)^#+ (.*)", BLOCK.sub("", text(page)))}


def resolves(page, link):
    name, _, anchor = link.partition("#")
    target = (page.parent / name).resolve() if name else page
    return target.exists() and (not anchor or anchor in anchors(target))


def test_every_link_resolves():
    assert [(page.name, link) for page in PAGES + NOTEBOOKS for link in links(page) if not resolves(page, link)] == []


def test_the_readme_leads_to_every_page():
    assert set(PAGES[1:] + NOTEBOOKS) <= {ROOT / link for link in links(PAGES[0])}


def test_it_is_short():
    assert sum(len(text(page).split()) for page in PAGES + NOTEBOOKS) <= 40_000
    assert len(text(ROOT / "docs" / "benchmarks.md").split()) <= 3_500


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_command_hides_from_the_tests(page):
    assert {kind for kind, _ in blocks(page)} <= {"sh", "python", "yaml", "java", "text", ""}
    assert page.name == "java.md" or "java" not in dict(blocks(page))
    assert not [code for kind, code in blocks(page) if kind in ("text", "") and re.search(r"(?m)^(\./)?longshot ", code)]


def test_every_benchmark_that_is_named_exists():
    named = {name for page in PAGES for name in re.findall(r"benchmarks/run ([a-z-]+)", text(page))}
    cases = re.findall(r"(?m)^  ([a-z| -]+)\)", (ROOT / "benchmarks" / "run").read_text())
    assert named and named <= {name for case in cases for name in case.split(" | ")}


def test_the_package_has_the_engines_version():
    assert longshot.__version__ == re.search(r"<version>(.*?)</version>", (ROOT / "pom.xml").read_text())[1]
