"""Shapes that page analysis takes for text and that are none."""
from random import Random

import cv2
import numpy as np

from .common import Bytes, Ink
from .degrade import blur, clip, noise
from .faces import ICONS
from .fonts import draw_character

#: Font Awesome's pictures, without those that are letters, digits or signs.
PICTURES = [code for code in (*range(0xf000, 0xf00c), *range(0xf00e, 0xf031), 0xf096, 0xf046,
                              *range(0xf040, 0xf053), *range(0xf06b, 0xf077),
                              *range(0xf079, 0xf099), *range(0xf0a0, 0xf0b3))
            if code & 15 != 15 and code != 0xf020]


def icon(rng: Random, cap: float) -> Bytes:
    code = rng.choice((0xf096, 0xf046, *rng.choices(PICTURES, k=6)))
    return draw_character(ICONS, round(cap * 1.4), chr(code)).pixels


def scribble(rng: Random, height: int, width: int, strokes: int) -> Bytes:
    """A piece of a drawing: straight strokes that turn at random and may run out of sight."""
    canvas = np.zeros((height, width), np.uint8)
    points = np.array([(rng.uniform(-0.1, 1.1) * width, rng.uniform(-0.2, 1.2) * height)
                       for _ in range(strokes + 1)], np.int32)
    thickness = max(1, round(height * rng.uniform(0.02, 0.09)))
    cv2.polylines(canvas, [points], rng.random() < 0.3, 255, thickness, cv2.LINE_AA)
    return canvas


def shape(rng: Random, cap: float) -> Bytes:
    """One blot, scribble or icon, about as large as a letter."""
    kind = rng.random()
    if kind < 0.2:
        return icon(rng, cap)
    height, width = round(cap * rng.uniform(0.6, 1.5)) + 2, round(cap * rng.uniform(0.3, 1.8)) + 2
    if kind < 0.5:
        return scribble(rng, height, width, rng.randint(2, 5))
    hill = np.outer(np.hanning(height), np.hanning(width)).astype(np.float32) ** 0.5
    rough = noise(rng, hill, rng.choice((1, 2, 4, 4) if cap > 16 else (0, 1, 2)))
    blot: Bytes = (hill * (1 + rough * rng.uniform(0.3, 1)) > rng.uniform(0.5, 1)) * np.uint8(255)
    return blot


def clutter(rng: Random, like: Ink) -> Ink:
    """A whole line of a photograph, a halftone, dither, a drawing, dirt or a bar code."""
    coarse, fine = noise(rng, like, rng.choice((2, 4, 10))), noise(rng, like, rng.choice((0, 1, 2)))
    kind, (height, width) = rng.randrange(7), like.shape
    if kind < 2:
        return clip(rng.uniform(-0.1, 0.4) + coarse * 0.3 + fine * rng.uniform(0, 0.15), 0, 1)
    if kind == 2:
        bars = np.broadcast_to(fine[:1] > 0, like.shape).astype(np.float32)
        bars[:rng.randrange(8)] = bars[-rng.randrange(1, 9):] = 0
        return bars
    if kind == 3:
        # Dither that is so coarse that a chain of its dots is a letter tall.
        dot = rng.uniform(1.5, 4)
        dots = noise(rng, like, 0)[:round(height / dot), :round(width / dot)]
        black = np.diff(np.diff(dots, axis=0), axis=1) > rng.uniform(-0.5, 2.5)
        enlarged: Ink = cv2.resize(black.astype(np.float32), (width, height))
        return enlarged
    if kind == 4:
        pieces = [scribble(rng, height, width // 8, rng.randint(1, 6)) for _ in range(8)]
        return np.hstack(pieces) / np.float32(255)
    mixed = coarse + fine * rng.uniform(0, 1.5)
    return blur((mixed > rng.uniform(0, 2.5)).astype(np.float32), rng.uniform(0.3, 0.9))
