"""Reads README.md and docs/*.md: their fenced blocks, headings and links."""

import re
import textwrap
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]

FENCE = re.compile(
    r"(?P<exempt>^ *<!-- not run: \S[^\n]* -->\n+)?"
    r"^(?P<fence> *```+)(?P<language>[^\n]*)\n(?P<code>.*?)^(?P=fence)$",
    re.MULTILINE | re.DOTALL,
)


@dataclass(frozen=True)
class Block:
    language: str
    code: str
    line: int  # of the opening fence
    exempt: bool


def blocks(text):
    return [
        Block(
            match["language"].strip(),
            textwrap.dedent(match["code"]),
            text.count("\n", 0, match.start("code")),
            match["exempt"] is not None,
        )
        for match in FENCE.finditer(text)
    ]


def anchors(text):
    """The anchors that GitHub gives to the headings."""
    found = []
    for heading in re.findall(r"^#+ +(.*)$", FENCE.sub("", text), re.MULTILINE):
        slug = re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")
        found.append((slug, sum(slug == other for other, _ in found)))
    return {f"{slug}-{repeats}" if repeats else slug for slug, repeats in found}


def broken_links(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", page.read_text(encoding="utf-8")))
    broken = []
    for link in re.findall(
        r"(?:\]\(|^\[[^\]]+\]: +|(?:src|href)=\")([^)\s\"]+)", prose, re.MULTILINE
    ):
        if re.match(r"[a-z]+:", link):
            continue
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (
            anchor and anchor not in anchors(target.read_text(encoding="utf-8"))
        ):
            broken.append(link)
    return broken
