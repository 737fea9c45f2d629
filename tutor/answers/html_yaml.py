"""Answers typed into a platform's editor, or laid out as YAML, as the lines of a plain answer file."""

import re
from html.parser import HTMLParser

from tutor.answers.vocabulary import Vocabulary
from tutor.exercise.kinds import as_text

_BLOCKS = {"br", "p", "div", "li", "tr", "pre", "table", "blockquote", "h1", "h2", "h3", "h4", "h5", "h6"}
_HIDDEN = {"script", "style", "title"}
_OPENING = {"sup": "^(", "sub": "_"}
_KEY_ALONE = re.compile(r"\s*[\"']?([^:=\[\]\"']{1,80}?)[\"']?\s*(:?)\s*(?:#.*)?")
_ITEM = re.compile(r"\s*-\s+(-\s+)?([^:=#]+?)\s*(?:#.*)?")
WRAPPERS = ("answers", "risposte")
"""Keys that only hold the answers together."""


class _Text(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self.hidden = False
        self.cells = 0

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self.hidden = tag in _HIDDEN
        self.cells = 0 if tag == "tr" else self.cells + (tag in ("td", "th"))
        if tag in ("td", "th"):
            self.pieces.append("\0" if self.cells > 1 else "")
        else:
            self.pieces.append("\n" if tag in _BLOCKS else _OPENING.get(tag, ""))

    def handle_endtag(self, tag: str) -> None:
        self.hidden = False
        self.pieces.append("\n" if tag in _BLOCKS else ")" if tag == "sup" else "")

    def handle_data(self, data: str) -> None:
        if not self.hidden:
            self.pieces.append(data.replace("\xa0", " "))


def from_html(html: str) -> str:
    """Superscripts stay powers, and the cells of a table's row are a name and its value."""
    parser = _Text()
    parser.feed(html.replace("<![", "<!--["))
    parser.close()
    text = re.sub(r"\\[()]", "", "".join(parser.pieces)).replace("^(T)", "^T").replace("^(*)", "*")
    cells = (cell.strip().strip("=") for cell in text.split("\0"))
    return "\n".join(line.strip() for line in " = ".join(cells).split("\n") if line.strip())


def from_yaml(text: str, vocabulary: Vocabulary) -> str:
    """An exercise's id alone on a line is its section, and a list of dashes is a vector. Lines keep their numbers."""
    lines = text.split("\n")
    for at, line in enumerate(lines):
        key = _KEY_ALONE.fullmatch(line) if len(line) < 200 and "=" not in line else None
        if key is None:
            continue
        if key[1] == "---" or (key[2] and key[1].casefold() in WRAPPERS):
            lines[at] = ""
        elif (exercise := vocabulary.exercise(key[1])) and (key[2] or not key[1].isdecimal()):
            lines[at] = line if vocabulary.is_step(key[1]) else f"[{exercise}]"
        elif key[2] and (value := _take_list(lines, at + 1)):
            lines[at] = f"{key[1]}: {value}"
    return "\n".join(lines)


def _take_list(lines: list[str], start: int) -> str:
    """Removes the list that starts at this line, and gives it in brackets."""
    rows: list[list[str]] = []
    is_nested = False
    for at in range(start, len(lines)):
        if len(lines[at]) > 1000 or not (item := _ITEM.fullmatch(lines[at])):
            break
        is_nested = is_nested or bool(item[1])
        if item[1] or not is_nested:
            rows.append([])
        rows[-1].append(item[2].strip("\"'"))
        lines[at] = ""
    return as_text(rows if is_nested else [row[0] for row in rows]) if rows else ""
