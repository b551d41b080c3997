"""Rewrites the blocks of a Markdown page that stand between `<!-- table: NAME -->` and `<!-- end -->`."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

# A body holds no marker, so a block that has lost its end cannot swallow the next one.
BLOCK = re.compile(r"<!-- table: (?P<name>\S+) -->(?P<body>(?:(?!<!-- table:).)*?)<!-- end -->", re.DOTALL)


def markdown(rows: Sequence[Sequence[object]]) -> str:
    """A table whose header is the first row."""
    lines = [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def blocks(page: str) -> dict[str, str]:
    return {match["name"]: match["body"].strip() for match in BLOCK.finditer(page)}


def rewritten(page: str, bodies: Mapping[str, str]) -> str:
    """The page with these blocks replaced. It must hold each of them exactly once."""
    found = [match["name"] for match in BLOCK.finditer(page)]
    for name in bodies:
        if found.count(name) != 1:
            raise SystemExit(f"expected one block from `<!-- table: {name} -->` to `<!-- end -->`")

    def replacement(match: re.Match[str]) -> str:
        name = match["name"]
        return f"<!-- table: {name} -->\n\n{bodies[name]}\n\n<!-- end -->" if name in bodies else match[0]

    return BLOCK.sub(replacement, page)


def write(pages: Mapping[Path, Mapping[str, str]]) -> None:
    """Replaces each page in one step, and none if any lacks a block."""
    texts = {path: rewritten(path.read_text("utf-8"), bodies) for path, bodies in pages.items()}
    for path, text in texts.items():
        draft = path.with_suffix(".draft")
        draft.write_text(text, "utf-8")
        draft.replace(path)
