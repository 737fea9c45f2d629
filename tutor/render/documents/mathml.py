"""Prints a layout as MathML Core.

A browser stretches brackets only if a mathematics font is installed, so `document.css` draws the tall ones.
"""

from html import escape

from tutor.notation.layout import ACCENTS, Atom, Box, Fence, Fraction, Grid, Root, Row, Script, is_tall
from tutor.render.documents.text import printable
from tutor.render.documents.wrapping import width

_DRAWN = {"()": "round", "[]": "square", "||": "bars", "‖‖": "norm"}
_SPACES = {"operator": ("0.22em", "0.22em"), "relation": ("0.28em", "0.28em"), "comma": ("0", "0.25em")}
_MARKS = {"hat": "ˆ", "tilde": "˜", "bar": "¯", "dot": "˙"}
_WIDTHS = (18, 24, 32, 42, 56, 75, 100)


def mathml(box: Box, display: bool = False) -> str:
    """One `<math>` element, which never breaks. `display` sets fractions at full size."""
    return f"<math{shrinking(width(box))}" + ' displaystyle="true"' * display + f">{_node(box)}</math>"


def shrinking(ems: float) -> str:
    """The class by which the stylesheet shrinks something this wide, on a page that is too narrow for it."""
    return "".join([f' class="wide over-{step}"' for step in _WIDTHS if ems > step][-1:])


def _node(box: Box, small: bool = False) -> str:
    """`small` is true in an index or an exponent, where operators have no space around them."""
    if isinstance(box, Atom):
        return _atom(box, small)
    if isinstance(box, Row):
        return f"<mrow>{''.join(_spaced(box.items, at, small) for at in range(len(box.items)))}</mrow>"
    if isinstance(box, Fraction):
        return f"<mfrac>{_node(box.top, small)}{_node(box.bottom, small)}</mfrac>"
    if isinstance(box, Root):
        body = _node(box.body, small)
        return f"<msqrt>{body}</msqrt>" if box.degree == 2 else f"<mroot>{body}<mn>{box.degree}</mn></mroot>"
    if isinstance(box, Fence):
        return _fenced(box.open, _node(box.body, small), box.close, is_tall(box.body))
    if isinstance(box, Grid):
        rows = ("".join(f"<mtd>{_node(cell)}</mtd>" for cell in cells) for cells in box.rows)
        return _fenced("(", f"<mtable>{''.join(f'<mtr>{cells}</mtr>' for cells in rows)}</mtable>", ")", True)
    if box.below is None and box.above is None:
        return _node(box.base, small)
    tag = "msup" if box.below is None else "msub" if box.above is None else "msubsup"
    scripts = "".join(_node(part, True) for part in (box.below, box.above) if part is not None)
    return f"<{tag}>{_node(box.base, small)}{scripts}</{tag}>"


def _spaced(items: tuple[Box, ...], at: int, small: bool) -> str:
    """An item of a row, with the thin space that parts the name of a function from its neighbour."""
    before, item = (box.base if isinstance(box, Script) else box for box in (items[at - 1], items[at]))
    kinds = [box.kind if isinstance(box, Atom) else "box" for box in (before, item)]
    apart = at and "function" in kinds and {*kinds} <= {"function", "letter", "number", "box"}
    return '<mspace width="0.17em"></mspace>' * bool(apart and not isinstance(item, Fence)) + _node(items[at], small)


def _fenced(left: str, body: str, right: str, tall: bool) -> str:
    drawn = f' class="drawn {_DRAWN[left + right]}"' if tall and left + right in _DRAWN else ""
    stretchy = "true" if tall and not drawn else "false"
    left, right = (f'<mo stretchy="{stretchy}" lspace="0" rspace="0">{escape(one)}</mo>' for one in (left, right))
    return f"<mrow{drawn}>{left}{body}{right}</mrow>"


def _atom(atom: Atom, small: bool) -> str:
    text = escape(printable(atom.text))
    if atom.kind == "text":
        if not text.strip():
            return f'<mspace width="{0.12 if len(text) == 1 else len(text) / 2}em"></mspace>'
        # A sign beside an <mtext> alone would lose its spaces.
        return f'<mi mathvariant="normal">{text.replace(" ", "&#160;")}</mi>'
    if atom.kind == "letter" and text[1:] in ACCENTS:
        mark = f'<mo stretchy="false">{_MARKS[ACCENTS[text[1:]]]}</mo>'
        return f'<mover accent="true">{_atom(atom._replace(text=text[0]), small)}{mark}</mover>'
    if atom.kind == "number":
        return f"<mn>{text}</mn>"
    if atom.kind in ("letter", "function") or text in "∇∞∅…":
        upright = atom.kind != "letter" or "Α" <= text <= "Ω"
        return f'<mi mathvariant="normal">{text}</mi>' if upright and len(text) == 1 else f"<mi>{text}</mi>"
    if atom.kind.startswith("tall") and text in "()":
        strut = '<mspace height="1.2em" depth="0.7em"></mspace>'
        return f'<mrow class="drawn round {atom.kind}"><mo>{text}</mo>{strut}</mrow>'
    left, right = ("0", "0") if small else _SPACES.get(atom.kind, ("0.15em",) * 2 if text in "·∑∏∫" else ("0", "0"))
    return f'<mo stretchy="false" lspace="{left}" rspace="{right}">{text.replace("*", "∗")}</mo>'
