"""Whole training lines, from a choice of words and medium to the pixels that a network sees."""
import math
from functools import lru_cache
from random import Random
from typing import NamedTuple, Optional

import cv2
import numpy as np

from . import degrade, junk, media
from .common import COLUMNS, FULL_INK, ROWS, Bytes, Geometry, Ink
from .faces import Face, Foundry
from .phrases import Phrases, lone, with_loose_punctuation
from .scripts import LATIN, Script
from .surroundings import add_surroundings, strike_out
from .typeset import ABOVE, Compositor, Placed

#: In columns to a character. Narrower type has too few frames; page analysis widens it too.
MIN_PITCH = 6.8
#: Of the lines in a script that has older forms.
OLD_FORMS_SHARE = 0.35
#: Of the lines in a language with shapes of its own. Much of its print is in faces that lack them.
LOCAL_FORMS_SHARE = 0.65


class Line(NamedTuple):
    pixels: Bytes
    placed: list[Placed]
    script: Script = LATIN
    #: False for what must not be read: upside down, blurred, handwritten, or not text at all.
    legible: bool = True
    #: From which column to which each shape lies that is no text.
    junk: tuple[tuple[float, float], ...] = ()
    #: The factor by which the text is too large, and the rows by which it lies too high.
    scale: float = 1
    lift: float = 0


def normalised(rng: Random, ink: Ink) -> Bytes:
    """Paper to zero and the darkest strokes to full ink, as the engine does, give or take."""
    values = np.sort(ink[6:26:2, ::4], axis=None)
    paper, full = values[len(values) // 4], values[len(values) * 99 // 100]
    contrast = max(full - paper, 0.7 * (values[-1] - paper), 0.1) * rng.uniform(0.85, 1.2)
    return degrade.clip((ink - paper) * (FULL_INK / contrast) + 0.5, 0, FULL_INK).astype(np.uint8)


def misjudged(rng: Random, script: Script, roughly: bool) -> tuple[float, float]:
    """
    The scale and lift of a line as page analysis cuts it. Without ascenders it finds the x-height,
    and it measures `roughly` where a script has no capitals to go by.
    """
    # Cyrillic and Greek have few ascenders, and Han is taller than capitals.
    shares = (90, 5, 5) if script.is_latin else (68, 26, 6) if script.twins else (74, 17, 9)
    scale = rng.choices((rng.gauss(1, 0.07 if roughly else 0.055), rng.uniform(1.1, 1.55),
                         rng.uniform(0.62, 0.9)), shares)[0]
    is_far_off = rng.random() < (0.2 if roughly else 0.08)
    return scale, rng.gauss(0, 3 if is_far_off else 0.95 if roughly else 0.7)


def clutter(rng: Random) -> Line:
    ink = junk.clutter(rng, np.empty((ROWS, COLUMNS), "f"))
    return Line(normalised(rng, ink), [], junk=((0, COLUMNS),))


class LineMaker:
    def __init__(self, script: Script, held_out: bool) -> None:
        self.script = script
        self.phrases = Phrases(script)
        self.foundry = Foundry(script, held_out)
        self.is_alphabet = script.is_latin or bool(script.twins)

    def make(self, rng: Random, geometry: Geometry, flaw: str = "", roughly: bool = False) -> Line:
        """`flaw` is "turned", "blurred" or "handwritten" for a line that must not be read."""
        script = self.script
        kind = rng.choices(media.KINDS, [k.weights[script is not LATIN] for k in media.KINDS])[0]
        # Of the lines of cells, those of lone characters have junk to be told apart from them.
        shares = (76, 17, 7) if script.is_latin else (92, 5, 3)
        cells = rng.choices(("", "cells", "lone"), shares)[0]
        source = self.phrases.source(rng)
        words = self.phrases.line(rng, rng.uniform(0.3, 0.9) if cells else kind.token_share,
                                  kind.capitals_share, source)
        language = script.local_forms.get(source, "") * (rng.random() < LOCAL_FORMS_SHARE)

        def pick(use: str, family: Optional[str] = None) -> Face:
            wanted = "".join(words)[:40] if script is not LATIN or "ư" in "".join(words) else ""
            use = "hand" if flaw == "handwritten" else language or use
            return self.foundry.pick(rng, use, wanted, family)

        medium = kind.make(rng, script, pick)
        setting = medium.setting
        setting.old_forms = bool(script.old_forms) and rng.random() < OLD_FORMS_SHARE
        setting.language = language or setting.language
        setting.sideways = flaw == "turned" and script.least_height > 8 \
            and not script.joined and rng.random() < 0.6
        if cells == "cells":
            setting.cell_gaps = rng.choice((0.1, 0.6))
        if cells == "lone" and not flaw:
            words = [lone(rng) if rng.random() < 0.8 else word[:rng.randint(1, 4)]
                     for word in (words * 12)[:12]]
            setting.cell_gaps, setting.junk = rng.choice((0.5, 1, 1)), rng.choice((0, 0.4, 0.6))
        if rng.random() < medium.loose_punctuation:
            words = with_loose_punctuation(rng, words)
        return (self.pictured(rng, geometry, medium, words, flaw, roughly or not self.is_alphabet)
                or self.make(rng, geometry, flaw, roughly))

    def pictured(self, rng: Random, geometry: Geometry, medium: media.Medium, words: list[str],
                 flaw: str, roughly: bool) -> Optional[Line]:
        cap, (scale, lift) = medium.setting.cap_height, misjudged(rng, self.script, roughly)
        if medium.is_crisp and not roughly:
            scale, lift = rng.gauss(1, 0.05), rng.gauss(0, 0.6)
        scale_y = geometry.text_height / cap * scale
        scale_x = scale_y * geometry.squeeze * rng.triangular(*medium.stretch)
        line = Compositor(rng, medium.setting, round(COLUMNS / scale_x))
        line.set(words)
        canvas, placed = line.canvas, line.placed
        least = MIN_PITCH * len(placed) * (1 if self.is_alphabet else 0.7)
        if not placed or line.width > 4000 or (
                len(placed) > 3 and (placed[-1].right - placed[0].left) * scale_x < least):
            return None
        if rng.random() < (0.04 if self.script.is_latin else 0.015):
            placed = strike_out(rng, canvas, placed, cap)
        add_surroundings(rng, canvas, placed, cap, self.script.leading)
        ink = canvas * np.float32(1 / 255)
        ink = degrade.past_reading(rng, ink, cap) if flaw == "blurred" else medium.spoil(ink)
        baseline = round(ABOVE * cap) * scale_y + lift
        ink = framed(rng, geometry, ink, len(canvas) * scale_y, baseline, medium.is_crisp)
        placed = [Placed(char, left * scale_x, right * scale_x, face, crowded, struck)
                  for char, left, right, face, crowded, struck in placed]
        if flaw == "turned" and not medium.setting.sideways:
            ink = np.roll(ink[::-1, ::-1], rng.randint(0, 5), axis=0)
            placed = [one._replace(left=COLUMNS - one.right, right=COLUMNS - one.left)
                      for one in reversed(placed)]
        shapes = tuple((left * scale_x, right * scale_x) for left, right in line.junk)
        return Line(normalised(rng, ink), placed, self.script, not flaw, shapes, scale, lift)


@lru_cache(maxsize=None)
def maker_of(script: Script, held_out: bool = False) -> LineMaker:
    return LineMaker(script, held_out)


def framed(rng: Random, geometry: Geometry, ink: Ink, height: float, baseline: float,
           is_crisp: bool) -> Ink:
    """Scales the picture to `height` rows and cuts the line out along a slightly wrong baseline."""
    if ink.shape[1] > COLUMNS * 1.2:
        ink = degrade.resize(ink, COLUMNS, min(len(ink), height))
    x, y = np.arange(COLUMNS, dtype="f") + 0.5, np.arange(ROWS, dtype="f")[:, None] + 0.5
    drift = rng.gauss(0, 0.7) * np.sin(
        x * (math.tau / rng.uniform(200, 900)) + rng.uniform(0, math.tau))
    slant = rng.gauss(0, 0.03 if rng.random() < 0.94 else 0.12)
    # Bending the letters a little, and moving their waist, stands in for faces that we lack.
    waist = rng.gauss(0, 0.6) * np.sin(
        np.clip((geometry.baseline - y) / geometry.text_height, 0, 1) * math.pi)
    bend, grid = max(0, rng.uniform(-0.4, 0.55)), x + y
    if is_crisp:
        drift, slant, waist, bend = drift / 3, 0, waist / 4, 0
    across, down = (degrade.noise(rng, grid, 4) * bend for _ in range(2))
    from_x = (x + across + slant * (y - ROWS / 2)) * (ink.shape[1] / COLUMNS) - 0.5
    from_y = (y + down + waist + drift + (baseline - geometry.baseline)) * (len(ink) / height) - 0.5
    line: Ink = cv2.remap(ink.astype("f", copy=False), from_x, from_y, cv2.INTER_LINEAR,
                          borderMode=cv2.BORDER_CONSTANT)
    return line
