"""The ways in which a student may have gone on from what they wrote."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice, product

from tutor.grading.replay import Track
from tutor.notation.reading import Reading
from tutor.notation.values import Value

_MIXED = 4
"""So many of the latest rounded values are tried in every mix of rounded and unrounded."""


@dataclass(eq=False)
class Entry:
    """One answer that later steps may rest on. `kind` is right, followed or slip."""

    name: str
    reading: Reading
    kind: str
    asked: bool
    as_written: Value
    unrounded: Value
    mistake: str | None = None
    charged: bool = False


@dataclass
class Trail:
    """A student's answers so far, and the free choices that they show."""

    entries: list[Entry] = field(default_factory=list)
    choices: dict[str, Value] = field(default_factory=dict)
    guessed: dict[str, Value] = field(default_factory=dict)
    """Unwritten choices that only work after a slip shows. They leave the right values as they are."""
    blur: dict[str, list[Value]] = field(default_factory=dict)

    @property
    def sound(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.kind == "right"]

    @property
    def slips(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.kind == "slip"]

    @property
    def counted(self) -> list[Entry]:
        """The slips that have cost something. One in an unasked step that spoils nothing does not count."""
        return [slip for slip in self.slips if slip.asked or slip.charged]

    def tracks(self, entries: list[Entry]) -> Iterator[Track]:
        """Going on from the unrounded values of these entries, then from them as written, then from mixes of the two.

        Full precision comes first, so that a free choice is not kept with the rounding of earlier answers in it.
        """
        choices = self.choices
        if self.guessed and any(entry.kind != "right" for entry in entries):
            choices = choices | self.guessed
        if self.blur:  # what a rounded choice leaves open reaches a later step only if nothing between is held fixed
            yield choices | {entry.name: entry.as_written for entry in entries if entry.kind == "slip"}
        unrounded = choices | {entry.name: entry.unrounded for entry in entries}
        yield unrounded
        rounded = [entry for entry in entries if entry.as_written is not entry.unrounded]
        if not rounded:
            return
        as_written = choices | {entry.name: entry.as_written for entry in entries}
        yield as_written
        latest = rounded[-_MIXED:]
        for earlier in (as_written, unrounded) if len(rounded) > _MIXED else (as_written,):
            for mix in product((True, False), repeat=len(latest)):
                yield earlier | {
                    e.name: e.as_written if kept else e.unrounded for e, kept in zip(latest, mix, strict=True)
                }

    def track(self, entries: list[Entry]) -> Track:
        """The one track that stands for these entries where rounding does not matter."""
        return next(islice(self.tracks(entries), bool(self.blur), None))

    def without(self, slip: Entry) -> list[Entry]:
        """The entries, less an unasked slip and the unasked work that came of it."""
        at = self.entries.index(slip)
        return self.entries[:at] + [
            entry for entry in self.entries[at + 1 :] if entry.asked or entry.kind != "followed"
        ]
