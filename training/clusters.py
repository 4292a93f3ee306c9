"""Shapes a word into clusters: the smallest pieces of print that each show whole characters."""
import re
import unicodedata
from functools import lru_cache
from itertools import groupby
from typing import Iterator

import numpy as np

from .fonts import Glyph, Shaped, draw, open_font

#: In text from right to left, these still run from left to right.
FORWARD = re.compile(r"([A-Za-z0-9٠-٩۴-۶](?:[!-~٠-٩۴-۶]*[A-Za-z0-9٠-٩۴-۶])?)")
MIRRORED = str.maketrans("()[]{}<>«»", ")(][}{><»«")
ZERO_WIDTH_NON_JOINER = "\u200c"


def is_mark(char: str) -> bool:
    return char > "\u02ff" and (unicodedata.category(char)[0] == "M"
                                or char == ZERO_WIDTH_NON_JOINER)


def as_seen(text: str) -> str:
    """Right-to-left text from its left end: letters reversed, each still before its marks."""
    letters: list[str] = []
    for char in text:
        if letters and is_mark(char):
            letters[0] += char
        else:
            letters.insert(0, char)
    return "".join(letters).translate(MIRRORED)


@lru_cache(maxsize=300_000)
def composed(font: str, size: int, bilevel: bool, parts: tuple[Shaped, ...]) -> Glyph:
    pen, glyphs = 0.0, []
    for part in parts:
        glyph = draw(font, size, part.glyph, bilevel)
        glyphs.append((glyph.pixels, glyph.left + round((pen + part.x) * size),
                       glyph.top - round(part.y * size)))
        pen += part.advance
    left, top = min(x for _, x, _ in glyphs), min(y for _, _, y in glyphs)
    pixels = np.zeros((max(y + len(ink) for ink, _, y in glyphs) - top,
                       max(x + ink.shape[1] for ink, x, _ in glyphs) - left), np.uint8)
    for ink, x, y in glyphs:
        area = pixels[y - top:y - top + len(ink), x - left:x - left + ink.shape[1]]
        np.maximum(area, ink, out=area)
    return Glyph(pixels, left, top, pen * size)


def run_clusters(font: str, size: int, bilevel: bool, text: str, backward: bool, features: str,
                 language: str) -> Iterator[tuple[str, Glyph]]:
    """Of text in one font and direction, from the left, each with its characters as seen."""
    shaped = open_font(font).shape(text, backward, features, language)
    if "+calt" in features:
        # Programmers' faces keep the grid by drawing a ligature as blanks and one wide glyph.
        for i in range(len(shaped) - 1):
            if not draw(font, size, shaped[i].glyph, bilevel).pixels.any():
                shaped[i + 1] = shaped[i + 1]._replace(cluster=shaped[i].cluster)
    starts = sorted({part.cluster for part in shaped})
    ends = dict(zip(starts, starts[1:] + [len(text)]))
    for start, group in groupby(shaped, lambda part: part.cluster):
        first, *rest = group
        if rest or first.x or first.y:
            glyph = composed(font, size, bilevel,
                             tuple(part._replace(cluster=0) for part in (first, *rest)))
        else:
            glyph = Glyph(*draw(font, size, first.glyph, bilevel)[:3], first.advance * size)
        shown = text[start:ends[start]]
        yield as_seen(shown) if backward else shown, glyph


def runs(word: str, right_to_left: bool) -> list[tuple[str, bool]]:
    """The parts of a word from the left, each with whether it runs backward."""
    if not right_to_left:
        return [(word, False)]
    parts = [(part, i % 2 == 0) for i, part in enumerate(FORWARD.split(word)) if part]
    return parts[::-1]
