"""Fails if the manual links to a file or a heading that does not exist. Usage: links.py"""

import re
import sys
from pathlib import Path


def prose_of(page: Path) -> str:
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)


def anchors_of(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.+)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page: Path, link: str) -> bool:
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    return target.exists() and (not anchor or anchor in anchors_of(target))


def main() -> None:
    faults = [
        f"{page}: {link} leads nowhere"
        for page in sorted([*Path().glob("*.md"), *Path("docs").glob("*.md")])
        for link in re.findall(r"\]\((?!https:)([^)]+)\)", prose_of(page))
        if not leads_somewhere(page, link)
    ]
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    main()
