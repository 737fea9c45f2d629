"""One cell of a table: the text it displays, its number, and whether a spreadsheet made a date of it."""

import datetime
import re
import unicodedata
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from typing import Any, NamedTuple

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|gen|mag|giu|lug|ago|set|ott|dic)[a-z]{0,6}"
_DATE = re.compile(
    rf"(?:\d\d?([-/.])\d\d?\1(?:19|20)?\d\d|(?:19|20)\d\d([-/.])\d\d?\2\d\d?"
    rf"|\d\d?[-/ ]{_MONTH}(?:[-/ ]\d{{2,4}})?|{_MONTH}[-/ ]\d\d?(?:,? \d{{4}})?)(?:[ T]\d\d?[:.]\d\d.*)?",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,3})?")
_GROUPED = re.compile(r"[-+]?[0-9]{1,3}([.,' \xa0\u202f])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_WIDE = Context(prec=700, rounding=ROUND_HALF_UP)


class Cell(NamedTuple):
    """`text` is trimmed. `stored` is the number behind a spreadsheet's cell, or the date that it made."""

    text: str
    stored: Decimal | datetime.date | datetime.time | datetime.timedelta | None = None

    @property
    def number(self) -> Decimal | None:
        """In full, whatever is displayed. In text a lone point or comma is the decimal sign."""
        if self.stored is not None:
            return self.stored if isinstance(self.stored, Decimal) else None
        text = self.text.replace("−", "-")
        if not _PLAIN.fullmatch(text):
            if not (grouped := _GROUPED.fullmatch(text)):
                return None
            text = text.replace(grouped[1], "")
        return Decimal(text.replace(",", "."))

    @property
    def is_date(self) -> bool:
        """A date in a workbook, or one as a spreadsheet writes it to CSV: 05-Jan, 01/05/2024."""
        return _DATE.fullmatch(self.text) is not None if self.stored is None else not isinstance(self.stored, Decimal)


BLANK = Cell("")


def typed(text: str) -> Cell:
    """A cell of text, without the guards ="007" and '=1 that keep a spreadsheet from reinterpreting it."""
    text = text.strip().strip("\ufeff\u200b")
    if text.startswith('="') and text.endswith('"'):
        return Cell(text[2:-1])
    return Cell(text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text)


def stored(value: Any, number_format: str | None = None) -> Cell:
    """A cell of a workbook."""
    if value is None:
        return BLANK
    if isinstance(value, bool):
        return Cell(str(value).lower())
    if isinstance(value, int | float):
        number = Decimal(repr(value))
        if not number.is_finite() or abs(number.adjusted()) > 330:
            return Cell(repr(value))
        return Cell(_displayed(number, number_format or "General"), number)
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Cell(str(value).removesuffix(" 00:00:00"), value)
    return typed(unicodedata.normalize("NFC", str(value)))


def _displayed(number: Decimal, number_format: str) -> str:
    """The digits that the format shows, without its decoration. 20% is 0.20, and 1 1/2 is 3/2."""
    code = re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].', "", number_format).partition(";")[0]
    if fraction := re.search(r"[?#0]\s*/\s*(?:([1-9][0-9]{0,5})|([?#0]{1,6}))", code):
        if fraction[1]:
            return str(Fraction(round(number * int(fraction[1])), int(fraction[1])))
        return str(Fraction(number).limit_denominator(10 ** len(fraction[2]) - 1))
    digits = re.search(r"[#0?][#0?,]*(?:\.(0{0,30})([#?]{0,30}))?([eE][-+])?", code)
    if digits is None:
        return f"{float(number):.15g}"
    exponent = number.adjusted() if digits[3] and number else 0
    least = len(digits[1] or "") + 2 * ("%" in code)
    shown = number.scaleb(-exponent).quantize(Decimal(1).scaleb(-least - len(digits[2] or "")), context=_WIDE)
    whole, _, decimals = f"{shown:f}".partition(".")
    decimals = decimals[:least] + decimals[least:].rstrip("0")
    return whole + f".{decimals}" * bool(decimals) + f"e{exponent}" * bool(digits[3])
