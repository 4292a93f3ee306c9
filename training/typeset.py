"""Sets words in type: a clean line of ink, and where each character lies on it."""
import unicodedata
from dataclasses import dataclass
from random import Random
from typing import Iterator, NamedTuple, Optional

import numpy as np

from .common import Bytes
from .faces import ICONS, LIGATURES, Face, Glyph, kerning, render
from .phrases import capitals

#: The canvas, in cap heights: room for the neighbouring lines and for a misjudged scale.
ABOVE, BELOW = 1.7, 0.56
PLAIN = str.maketrans("‘’“”„–—", "''\"\"\"--")
KERNED = frozenset("AFLPTVWYrvwyf")


class Placed(NamedTuple):
    char: str
    left: float
    right: float
    face: Face


@dataclass
class Setting:
    """How one line is set. Lengths are in cap heights."""
    face: Face
    #: Pixels to the em.
    size: int
    #: The face of emphasised words.
    second_face: Optional[Face] = None
    mode: str = "L"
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
    icons: bool = False

    @property
    def cap_height(self) -> float:
        return self.size * self.face.cap_height


def available(face: Face, word: str) -> str:
    """The word as this face can print it."""
    def substitute(char: str) -> str:
        plain = unicodedata.normalize("NFD", char.translate(PLAIN))[0]
        return plain if plain in face.files else ""

    word = capitals(word) if face.capitals_only else word
    return "".join(char if char in face.files else substitute(char) for char in word)


def shape(rng: Random, setting: Setting, face: Face, word: str) -> Iterator[tuple[str, Glyph]]:
    """Each glyph of a word with the characters that it stands for."""
    size = round(setting.cap_height / face.cap_height)
    if setting.ligatures and "f" in word and not (face.monospaced or setting.small_caps):
        for letters, ligature in LIGATURES.items():
            word = word.replace(letters, ligature) if ligature in face.files else word
    for char in word:
        if setting.small_caps and char.islower() and capitals(char) in face.files:
            big = capitals(char)
            yield big, render(face.files[big], round(size * 0.76), big, setting.mode)
        elif setting.heavy_punctuation and char in ".,'\"‘’“”":
            heavy = render(face.files[char], round(size * 1.35), char)
            normal = render(face.files[char], size, char)
            inset = (normal.pixels.shape[1] - heavy.pixels.shape[1]) // 2
            yield char, Glyph(heavy.pixels, normal.left + inset,
                              heavy.top if char in ".," else normal.top, normal.advance)
        else:
            text = unicodedata.normalize("NFKC", char) if char >= "ﬀ" else char
            old_style = setting.old_style_figures and char.isdigit()
            yield text, render(face.files[char], size, char, setting.mode, old_style)
    if size > 40 and word[-1] in ".,s" and rng.random() < 0.03:
        for digit in str(rng.randrange(1, 30)):
            note = render(face.files[digit], round(size * 0.62), digit)
            yield digit, note._replace(top=note.top - round(size * 0.32))


def stamp(canvas: Bytes, pixels: Bytes, left: int, top: int) -> None:
    if left >= 0 and top >= 0:
        area = canvas[top:top + pixels.shape[0], left:left + pixels.shape[1]]
        np.maximum(area, pixels[:area.shape[0], :area.shape[1]], out=area)


def typeset(rng: Random, setting: Setting, words: list[str], width: int
            ) -> tuple[Bytes, list[Placed]]:
    """Sets as much of the words as fits into `width` pixels."""
    cap = setting.cap_height
    baseline = round(ABOVE * cap)
    canvas = np.zeros((baseline + round(BELOW * cap), width), np.uint8)
    placed: list[Placed] = []
    pen = cap * rng.uniform(0.3, 1.2)
    face, hyphenates = setting.face, rng.random() < 0.15
    space = render(face.files[" "], setting.size, " ", setting.mode).advance
    space = (space if face.monospaced else max(space, 0.33 * cap)) * setting.word_space
    for word in words:
        if setting.second_face and rng.random() < 0.35:
            face = setting.second_face if face is setting.face else setting.face
        word = available(face, word)
        if not word:
            continue
        if setting.icons and rng.random() < 0.3:
            icon = rng.choice(("\uf096", "\uf046", chr(rng.randrange(0xf000, 0xf030))))
            glyph = render(ICONS, round(cap * 1.4), icon)
            stamp(canvas, glyph.pixels, round(pen), baseline + glyph.top + round(cap * 0.1))
            pen += glyph.advance + space
        previous = " "
        for text, glyph in shape(rng, setting, face, word):
            breaks = hyphenates and pen > width - 2.2 * cap and previous.islower()
            if breaks:
                text, glyph = next(shape(rng, setting, face, available(face, "-") or "."))
            if previous != " " and (text in ";:!?»”—" or previous in "«“—¡¿"):
                pen += setting.thin_space * cap
            if previous in KERNED and not setting.small_caps and text.isascii():
                pen += kerning(face.files[previous], previous + text[0]) * setting.size
            left, top, pixels = pen + glyph.left, baseline + glyph.top, glyph.pixels
            if setting.wobble:
                left += rng.gauss(0, setting.wobble * cap)
                top += round(rng.gauss(0, setting.wobble * cap))
                pixels = (pixels * np.float32(rng.uniform(0.55, 1))).astype(np.uint8)
            if left + pixels.shape[1] > width - 0.3 * cap:
                return canvas, placed
            stamp(canvas, pixels, round(left), top)
            if placed and previous == " ":
                placed.append(Placed(" ", placed[-1].right, left, face))
            share = pixels.shape[1] / len(text)
            placed += [Placed(char, left + i * share, left + (i + 1) * share, face)
                       for i, char in enumerate(text)]
            if breaks:
                return canvas, placed
            pen += glyph.advance + setting.tracking * cap
            previous = text[-1]
        pen += space * rng.uniform(0.9, 1.1) + max(setting.tracking, 0) * cap * 1.5
        if rng.random() < setting.cell_gaps:
            pen += cap * rng.uniform(0.5, 4)
    return canvas, placed
