"""The lists of methods and exercises, and the reference of one method, all made from the registry."""

import shlex

from tutor.exercise import registry
from tutor.exercise.sources import bundled, bundled_folder, read_toml
from tutor.locale import Message
from tutor.render.documents.text import wrapped
from tutor.worksheet.inputs import Input
from tutor.worksheet.method import Method


def exercises_by_family(lang: str) -> dict[str, list[tuple[str, str]]]:
    """The name and title of each bundled exercise."""
    found: dict[str, list[tuple[str, str]]] = {family: [] for family in registry.families()}
    for name in bundled():
        table = read_toml(bundled_folder() / f"{name}.toml")
        found[registry.family_of(table["method"])].append((name, table["title"][lang]))
    return found


def methods_by_family(lang: str) -> dict[str, list[tuple[str, str]]]:
    return {
        family: [(name, registry.find(name).title.text(lang)) for name in methods]
        for family, methods in registry.families().items()
    }


def family_title(family: str, lang: str) -> str:
    return Message(f"cli.family.{family}").text(lang)


def index_text(families: dict[str, list[tuple[str, str]]], lang: str) -> str:
    sections = [[family_title(family, lang), *_columns(rows)] for family, rows in families.items() if rows]
    return "\n\n".join("\n".join(section) for section in sections) + "\n"


def input_rows(method: Method, lang: str) -> list[tuple[str, str]]:
    return [
        (one.name, f"{method.meaning('input', one.name).text(lang)} ({_details(one, lang)})") for one in method.inputs
    ]


def step_rows(method: Method, lang: str) -> list[tuple[str, str]]:
    return [
        (step.stem + " *" * bool(step.asked), method.meaning("step", step.stem).text(lang)) for step in method.steps
    ]


def example_command(method: Method) -> str:
    words = (
        f"{key}={value}" if shlex.quote(str(value)) == str(value) else f'{key}="{value}"'
        for key, value in method.example.items()
    )
    return " ".join(["tutor solve", method.name, *words])


def method_text(method: Method, lang: str) -> str:
    lines = [f"{method.name}: {method.title.text(lang)}"]
    for heading, rows in (("cli.inputs", input_rows(method, lang)), ("cli.steps", step_rows(method, lang))):
        lines += ["", Message(heading).text(lang), *_columns(rows)]
    return "\n".join([*lines, "", Message("cli.example").text(lang), "  " + example_command(method)]) + "\n"


def _details(one: Input, lang: str) -> str:
    details = [" | ".join([*one.choices, *[f"<{one.kind}>"] * (one.kind != "choice")])]
    if one.required:
        details.append(Message("cli.required").text(lang))
    if one.default is not None:
        details.append(Message("cli.default", value=str(one.default).lower()).text(lang))
    if one.aliases:
        details.append(Message("cli.also", names=list(one.aliases)).text(lang))
    return "; ".join(details)


def _columns(rows: list[tuple[str, str]]) -> list[str]:
    width = max(len(name) for name, _ in rows) + 2
    return [line for name, text in rows for line in wrapped(name.ljust(width) + text, 2, width)]
