"""Sets words in type: a clean line of ink, and where each character lies on it."""
import unicodedata
from dataclasses import dataclass
from itertools import groupby
from random import Random
from typing import Iterator, NamedTuple, Optional

import numpy as np

from . import junk
from .clusters import run_clusters, runs
from .common import Bytes
from .faces import Face
from .fonts import Glyph, draw_character
from .phrases import LEADER, capitals
from .scripts import RAISED, Script

#: The canvas, in cap heights: room for the neighbouring lines and for a misjudged scale.
ABOVE, BELOW = 1.7, 0.7
PLAIN = str.maketrans("‘’“”„–—", "''\"\"\"--")
STOPS_AND_QUOTES = ".,'\"‘’“”"


class Placed(NamedTuple):
    char: str
    left: float
    right: float
    face: Face
    #: Whether it shares its glyph with others, and so has no exact place.
    crowded: bool = False
    struck: bool = False


@dataclass
class Setting:
    """How one line is set. Lengths are in cap heights."""
    script: Script
    face: Face
    #: Pixels to the em.
    size: int
    #: The face of emphasised words.
    second_face: Optional[Face] = None
    bilevel: bool = False
    #: Whether each advance is rounded to whole pixels, as hinted type has it.
    whole_pixels: bool = False
    tracking: float = 0
    word_space: float = 1
    #: The chance that a space is as wide as between the cells of a table.
    cell_gaps: float = 0
    #: Old printing sets a little space, which is not a word space, beside high punctuation.
    thin_space: float = 0
    #: Typewriters strike each letter a little off its place and with its own force.
    wobble: float = 0
    #: Punctuation is larger in old type and on typewriters than in their digital revivals.
    heavy_punctuation: bool = False
    small_caps: bool = False
    old_style_figures: bool = False
    ligatures: bool = False
    #: As programmers' faces have them, for such as >= and ->. Only crisp type shows what was typed.
    sign_ligatures: bool = False
    old_forms: bool = False
    #: Some languages have shapes of their own for a script's letters. This is a tag of BCP 47.
    language: str = "und"
    #: The chances that an icon, or any shape that is no text, stands before a word.
    icons: float = 0
    junk: float = 0
    #: Each glyph lies on its side, as in vertical text on a turned page.
    sideways: bool = False

    @property
    def cap_height(self) -> float:
        return self.size * self.face.cap_height

    @property
    def features(self) -> str:
        if self.script.joined:
            return ""
        if self.sign_ligatures:
            return "+calt -liga"
        return ("-calt" + " -liga -clig" * (not self.ligatures or self.face.monospaced)
                + " +onum" * self.old_style_figures)


def available(face: Face, word: str) -> str:
    """The word as this face can print it."""
    def substitute(char: str) -> str:
        plain = unicodedata.normalize("NFD", char.translate(PLAIN))[0]
        return char if char in RAISED else plain if plain in face.files else ""

    word = capitals(word) if face.capitals_only else word
    return "".join(char if char in face.files else substitute(char) for char in word)


def resized(rng: Random, setting: Setting, face: Face, size: int, text: str
            ) -> Iterator[tuple[str, Glyph]]:
    """Raised digits, small capitals and heavy punctuation are other glyphs at another size."""
    scale, rise = rng.choice((0.55, 0.6, 0.65, 0.7, 0.78)), rng.uniform(0.3, 0.45)
    for char in text:
        if char in RAISED:
            digit = str(RAISED.index(char))
            glyph = draw_character(face.files[digit], round(size * scale), digit, setting.bilevel)
            yield char, glyph._replace(top=glyph.top - round(size * rise))
        elif char in STOPS_AND_QUOTES:
            heavy, normal = (draw_character(face.files[char], pixels, char)
                             for pixels in (round(size * 1.35), size))
            inset = (normal.pixels.shape[1] - heavy.pixels.shape[1]) // 2
            yield char, Glyph(heavy.pixels, normal.left + inset,
                              heavy.top if char in ".," else normal.top, normal.advance)
        else:
            big = capitals(char)
            yield big, draw_character(face.files[big], round(size * 0.76), big, setting.bilevel)


def shape(rng: Random, setting: Setting, face: Face, word: str) -> Iterator[tuple[str, Glyph]]:
    """Each cluster of a word, from the left, with the characters that it stands for."""
    size = round(setting.cap_height / face.cap_height)

    def font_of(char: str) -> str:
        is_resized = (char in RAISED or setting.heavy_punctuation and char in STOPS_AND_QUOTES
                      or setting.small_caps and char.islower() and capitals(char) in face.files)
        return "" if is_resized else face.files[char]

    pairs = setting.script.old_forms if setting.old_forms else ""
    old = {ord(new): old for new, old in zip(pairs[::2], pairs[1::2]) if old in face.files}
    new = {ord(old): chr(new) for new, old in old.items()}
    for run, backward in runs(word.translate(old), setting.script.right_to_left):
        parts = [(font, "".join(chars)) for font, chars in groupby(run, font_of)]
        for font, text in parts[::-1] if backward else parts:
            clusters = (run_clusters(font, size, setting.bilevel, text, backward, setting.features,
                                     setting.language)
                        if font else resized(rng, setting, face, size, text))
            yield from ((shown.translate(new), glyph) for shown, glyph in clusters)


def stamp(canvas: Bytes, pixels: Bytes, left: int, top: int) -> None:
    pixels = pixels[max(0, -top):, max(0, -left):]
    area = canvas[max(0, top):, max(0, left):][:pixels.shape[0], :pixels.shape[1]]
    np.maximum(area, pixels[:area.shape[0], :area.shape[1]], out=area)


class Compositor:
    """Sets one line of `width` pixels."""

    def __init__(self, rng: Random, setting: Setting, width: int) -> None:
        self.rng, self.setting, self.width = rng, setting, width
        self.cap = cap = setting.cap_height
        self.baseline = round(ABOVE * cap)
        self.canvas = np.zeros((self.baseline + round(BELOW * cap), width), np.uint8)
        self.placed: list[Placed] = []
        #: From where to where each shape lies that is no text.
        self.junk: list[tuple[float, float]] = []
        self.pen = cap * rng.uniform(0.3, 1.2)
        self.hyphenates = rng.random() < 0.15
        space = draw_character(setting.face.files[" "], setting.size, " ", setting.bilevel).advance
        self.space = max(space, 0.3 * cap) * setting.word_space

    def set(self, words: list[str]) -> None:
        """Sets as much of the words as fits."""
        rng, setting, face = self.rng, self.setting, self.setting.face
        for word in reversed(words) if setting.script.right_to_left else words:
            if setting.second_face and rng.random() < 0.35:
                face = setting.second_face if face is setting.face else setting.face
            if rng.random() < setting.icons:
                self.set_junk(junk.icon(rng, self.cap))
            while rng.random() < setting.junk and self.pen < self.width:
                self.set_junk(junk.shape(rng, self.cap))
            if word == LEADER:
                self.set_leader(face)
            elif not self.set_word(face, available(face, word)):
                return
            self.skip_space()

    def skip_space(self) -> None:
        self.pen += self.space * self.rng.uniform(0.9, 1.1)
        self.pen += max(self.setting.tracking, 0) * self.cap * 1.5
        if self.rng.random() < self.setting.cell_gaps:
            self.pen += self.cap * self.rng.uniform(0.5, 4)

    def set_junk(self, pixels: Bytes) -> None:
        height, width = pixels.shape
        stamp(self.canvas, pixels, round(self.pen), round(self.baseline - (self.cap + height) / 2))
        self.junk.append((self.pen, self.pen + width))
        self.pen += width
        self.skip_space()

    def set_leader(self, face: Face) -> None:
        rng, size = self.rng, self.setting.size
        dot = draw_character(face.files["."], size, ".", self.setting.bilevel)
        step = max(dot.advance, 2) * rng.choice((1, 1, 2, rng.uniform(1, 3)))
        self.pen -= self.space * rng.random()
        for _ in range(rng.randint(7, 22)):
            stamp(self.canvas, dot.pixels, round(self.pen + dot.left), self.baseline + dot.top)
            self.pen += step
        self.pen -= self.space * rng.random()

    def set_word(self, face: Face, word: str) -> bool:
        """False once the line is full."""
        rng, setting, cap, previous = self.rng, self.setting, self.cap, " "
        for text, glyph in shape(rng, setting, face, word):
            breaks = self.hyphenates and self.pen > self.width - 2.2 * cap and previous.islower()
            if breaks:
                text, glyph = next(shape(rng, setting, face, available(face, "-") or "."))
            if previous != " " and (text in ";:!?»”—" or previous in "«“—¡¿"):
                self.pen += setting.thin_space * cap
            left, top, pixels = self.pen + glyph.left, self.baseline + glyph.top, glyph.pixels
            if setting.sideways:
                pixels = np.rot90(pixels, 1 + 2 * self.hyphenates)
            if setting.wobble:
                left += rng.gauss(0, setting.wobble * cap)
                top += round(rng.gauss(0, setting.wobble * cap))
                pixels = (pixels * np.float32(rng.uniform(0.55, 1))).astype(np.uint8)
            if left + pixels.shape[1] > self.width - 0.3 * cap:
                return False
            stamp(self.canvas, pixels, round(left), top)
            text = text.replace(setting.script.filler, "")
            if text and pixels.size:
                if self.placed and previous == " ":
                    self.placed.append(Placed(" ", self.placed[-1].right, left, face))
                self.place(text, left, pixels.shape[1], face)
                previous = text[-1]
            if breaks:
                return False
            self.pen += round(glyph.advance) if setting.whole_pixels else glyph.advance
            self.pen += setting.tracking * cap
        return True

    def place(self, text: str, left: float, width: float, face: Face) -> None:
        share, crowded = width / len(text), len(text) > 1 and not text.isascii()
        self.placed += [Placed(char, left + i * share, left + (i + 1) * share, face, crowded)
                        for i, char in enumerate(text)]
