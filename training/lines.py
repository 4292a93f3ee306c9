"""Whole training lines, from a choice of medium to the pixels that the network sees."""
import math
from random import Random
from typing import Callable, NamedTuple

import cv2
import numpy as np

from . import degrade
from .common import BASELINE, FULL_INK, ROWS, SQUEEZE, TEXT_HEIGHT, Bytes, Ink
from .faces import Foundry
from .phrases import Phrases, with_loose_punctuation
from .typeset import ABOVE, Placed, Setting, typeset

COLUMNS = 448
#: Type for paper is set this many pixels tall, then worn and scanned.
PRINT_CAP_HEIGHT = 32


class Line(NamedTuple):
    pixels: Bytes
    placed: list[Placed]
    #: The factor by which the text is too large, and the rows by which it lies too high.
    scale: float = 1
    lift: float = 0


class Medium(NamedTuple):
    setting: Setting
    #: From clean ink to the picture as a file would hold it, at any resolution.
    spoil: Callable[[Ink], Ink]
    #: The range of factors by which the type is wider than drawn.
    stretch: tuple[float, float] = (0.8, 1.28)
    token_share: float = 0.06
    capitals_share: float = 0.1
    #: The chance that a word space stands before commas and stops.
    loose_punctuation: float = 0.02


def scan_height(rng: Random) -> float:
    """From 8-point type at 90 dpi to anything at 300."""
    return rng.choices((rng.uniform(6, 11), rng.uniform(11, 20), rng.uniform(20, 32)),
                       (2.5, 3, 4.5))[0]


def on_paper(rng: Random, foundry: Foundry, use: str = "any") -> Medium:
    face = foundry.pick(rng, use)
    setting = Setting(face, round(PRINT_CAP_HEIGHT / face.cap_height))
    setting.tracking = rng.uniform(0.1, 0.5) if rng.random() < 0.04 else rng.gauss(0, 0.028)
    setting.word_space = rng.choice((1, rng.uniform(0.55, 1.2), rng.uniform(1, 3)))
    setting.thin_space = rng.uniform(0.1, 0.4) if rng.random() < 0.25 else 0
    setting.ligatures = setting.tracking < 0.05 and rng.random() < 0.6
    setting.old_style_figures = rng.random() < 0.2
    setting.small_caps = not face.monospaced and rng.random() < 0.03
    setting.heavy_punctuation = rng.random() < (0.5 if use == "typewriter" else 0.15)
    if face.monospaced:
        setting.word_space, setting.thin_space = rng.choice((1, 1, 1, 0.8, 1.5)), 0
    if use == "typewriter":
        setting.wobble = rng.uniform(0.001, 0.04)
        setting.tracking = rng.uniform(-0.1, 0.06)
    elif rng.random() < 0.18:
        setting.second_face = foundry.pick(rng, use, face.family if rng.random() < 0.8 else None)
    height = scan_height(rng)
    wear = rng.random() * min(1, height / 14)

    def spoil(ink: Ink) -> Ink:
        ink = degrade.printed(rng, ink, wear) if rng.random() < 0.85 else ink
        return degrade.scanned(rng, ink, setting.cap_height, height)

    return Medium(setting, spoil, (0.72, 1.2) if face.monospaced else (0.8, 1.28),
                  capitals_share=0.22 if height < 11 else 0.1)


def typewritten(rng: Random, foundry: Foundry) -> Medium:
    return on_paper(rng, foundry, "typewriter")._replace(loose_punctuation=0.4)


def on_screen(rng: Random, foundry: Foundry) -> Medium:
    face = foundry.pick(rng, "screen" if rng.random() < 0.85 else "any")
    size = rng.choice((10, 11, 12, 12, 13, 13, 14, 14, 15, 16, 18, 22, 28))
    setting = Setting(face, size, word_space=rng.uniform(0.9, 1.2), ligatures=rng.random() < 0.4)
    setting.mode = "1" if size > 10 and rng.random() < 0.08 else "L"
    setting.icons = rng.random() < 0.1
    return Medium(setting, lambda ink: degrade.displayed(rng, ink), (0.9, 1.12), 0.2)


def from_till(rng: Random, foundry: Foundry) -> Medium:
    face = foundry.pick(rng, "till" if rng.random() < 0.85 else "screen")
    dots, pitch = rng.choice(((8, 4), (9, 4), (11, 3), (14, 2), (17, 2)))
    setting = Setting(face, round(dots / face.cap_height), mode="1", tracking=rng.uniform(0, 0.1))

    def spoil(ink: Ink) -> Ink:
        ink = degrade.printed(rng, degrade.dotted(rng, ink, pitch), rng.random() * 0.8)
        return degrade.scanned(rng, ink, dots * pitch, rng.uniform(11, 30))

    return Medium(setting, spoil, (0.5, 1.3), 0.35, 0.5)


MEDIA: dict[Callable[[Random, Foundry], Medium], int] = {
    on_paper: 62, typewritten: 14, on_screen: 14, from_till: 10}


def normalised(rng: Random, ink: Ink) -> Bytes:
    """Paper to zero and the darkest strokes to full ink, as the engine does, give or take."""
    values = np.sort(ink[6:26:2, ::2], axis=None)
    paper, full = values[len(values) // 4], values[len(values) * 99 // 100]
    contrast = max(full - paper, 0.6 * (values[-1] - paper), 0.1) * rng.uniform(0.85, 1.2)
    return degrade.clip((ink - paper) * (FULL_INK / contrast) + 0.5, 0, FULL_INK).astype(np.uint8)


def misjudged_scale(rng: Random) -> float:
    """Layout analysis measures height roughly; without ascenders it finds the x-height."""
    return rng.choices((rng.gauss(1, 0.055), rng.uniform(1.1, 1.55), rng.uniform(0.62, 0.9)),
                       (90, 5, 5))[0]


class LineMaker:
    def __init__(self, phrases: Phrases, held_out: bool = False) -> None:
        self.phrases = phrases
        self.foundry = Foundry(held_out)

    def make(self, rng: Random) -> Line:
        if rng.random() < 0.015:
            return Line(normalised(rng, degrade.clutter(rng, np.empty((ROWS, COLUMNS), "f"))), [])
        medium = rng.choices(list(MEDIA), list(MEDIA.values()))[0](rng, self.foundry)
        setting, token_share = medium.setting, medium.token_share
        if rng.random() < 0.2:
            setting.cell_gaps, token_share = rng.choice((0.1, 0.6)), rng.uniform(0.3, 0.9)
            setting.icons |= rng.random() < 0.05
        cap = setting.cap_height
        scale, lift = misjudged_scale(rng), rng.gauss(0, 0.7 if rng.random() < 0.92 else 3)
        scale_y = TEXT_HEIGHT / cap * scale
        scale_x = scale_y * SQUEEZE * rng.triangular(*medium.stretch)
        words = self.phrases.line(rng, token_share, medium.capitals_share)
        if rng.random() < medium.loose_punctuation:
            words = with_loose_punctuation(rng, words)
        canvas, placed = typeset(rng, setting, words, round(COLUMNS / scale_x))
        # Narrower type would have too few frames for its letters; layout analysis widens it too.
        if not placed or (placed[-1].right - placed[0].left) * scale_x < 6.8 * len(placed):
            return self.make(rng)
        degrade.add_surroundings(rng, canvas, placed, cap)
        ink = medium.spoil(canvas * np.float32(1 / 255))
        ink = framed(rng, ink, len(canvas) * scale_y, round(ABOVE * cap) * scale_y + lift)
        placed = [Placed(char, left * scale_x, right * scale_x, face)
                  for char, left, right, face in placed]
        return Line(normalised(rng, ink), placed, scale, lift)


def framed(rng: Random, ink: Ink, height: float, baseline: float) -> Ink:
    """Scales the picture to `height` rows and cuts the line out along a slightly wrong baseline."""
    if ink.shape[1] > COLUMNS * 1.2:
        ink = degrade.resize(ink, COLUMNS, min(len(ink), height))
    x, y = np.arange(COLUMNS, dtype="f") + 0.5, np.arange(ROWS, dtype="f")[:, None] + 0.5
    drift = rng.gauss(0, 0.7) * np.sin(
        x * (math.tau / rng.uniform(200, 900)) + rng.uniform(0, math.tau))
    slant = rng.gauss(0, 0.03)
    # Bending the letters a little, and moving their waist, stands in for faces that we lack.
    waist = rng.gauss(0, 0.6) * np.sin(np.clip((BASELINE - y) / TEXT_HEIGHT, 0, 1) * math.pi)
    bend = max(0, rng.uniform(-0.4, 0.55))
    across, down = (degrade.noise(rng, x + y, 4) * bend for _ in range(2))
    from_x = (x + across + slant * (y - ROWS / 2)) * (ink.shape[1] / COLUMNS) - 0.5
    from_y = (y + down + waist + drift + (baseline - BASELINE)) * (len(ink) / height) - 0.5
    line: Ink = cv2.remap(ink.astype("f"), from_x, from_y, cv2.INTER_LINEAR,
                          borderMode=cv2.BORDER_CONSTANT)
    return line
