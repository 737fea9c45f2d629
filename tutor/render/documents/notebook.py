"""Pages as a Jupyter notebook: a Markdown cell for each section, with its pictures attached."""

import json
from base64 import b64encode
from collections.abc import Sequence
from typing import Any

from tutor.render.documents import markdown
from tutor.render.page import Page

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def render(pages: Sequence[Page]) -> str:
    pictures: dict[str, dict[str, str]] = {}

    def attach(data: bytes, ending: str) -> str:
        name = f"figure-{len(pictures) + 1}.{ending}"
        pictures[name] = {f"image/{ending}": b64encode(data).decode()}
        return f"attachment:{name}"

    sections: list[str] = []
    for block in (block for page in pages for block in markdown.blocks(page, attach)):
        if block.startswith(("# ", "## ")):
            sections.append(block)
        else:
            sections[-1] += "\n\n" + block
    cells = [_cell(number, section, pictures) for number, section in enumerate(sections, 1)]
    notebook = {"cells": cells, "metadata": {"kernelspec": _KERNEL}, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"


def _cell(number: int, source: str, pictures: dict[str, dict[str, str]]) -> dict[str, Any]:
    cell = {"cell_type": "markdown", "id": f"cell-{number}", "metadata": {}, "source": source.splitlines(True)}
    attached = {name: picture for name, picture in pictures.items() if f"(attachment:{name})" in source}
    return {**cell, "attachments": attached} if attached else cell
