"""What lies around, across and between the letters of a line."""
from random import Random

import cv2
import numpy as np

from .common import Bytes
from .typeset import ABOVE, Placed


def add_panel(rng: Random, canvas: Bytes, placed: list[Placed], cap: float, shade: int) -> None:
    """The page around a button or badge that the line fills, or the button's outline."""
    side, above, below = (cap * rng.uniform(*span) for span in ((0.2, 1), (0.12, 0.5), (0.3, 0.6)))
    outside = np.full_like(canvas, shade)
    corners = ((round(placed[0].left - side), round((ABOVE - 1) * cap - above)),
               (round(placed[-1].right + side), round(ABOVE * cap + below)))
    cv2.rectangle(outside, *corners, 0, cv2.FILLED)
    if rng.random() < 0.3:
        outside = cv2.rectangle(np.zeros_like(canvas), *corners, shade, max(1, round(cap / 12)))
    np.maximum(canvas, outside, out=canvas)


def add_surroundings(rng: Random, canvas: Bytes, placed: list[Placed], cap: float,
                     closest: float) -> None:
    """
    Neighbouring lines, underlines, table rules and pen strokes, none of which is to be read.
    Lines are at least `closest` cap heights apart.
    """
    height, width = canvas.shape
    baseline = round(ABOVE * cap)
    if rng.random() < 0.6:
        leading = min(round(cap * closest * rng.uniform(1, 1.48)), height - 1)
        other = np.roll(canvas, rng.randrange(width), axis=1)
        if rng.random() < 0.8:
            np.maximum(canvas[:-leading], other[leading:], out=canvas[:-leading])
        if rng.random() < 0.8:
            np.maximum(canvas[leading:], other[:-leading, ::-1], out=canvas[leading:])
    thickness = max(1, round(cap * rng.uniform(0.03, 0.12)))
    shade = rng.choice((255, 255, rng.randrange(60, 255)))
    if rng.random() < 0.15 and not any(char == "_" for char, *_ in placed):
        top = baseline + round(cap * rng.uniform(0, 0.32))
        left = rng.choice((0, round(rng.choice(placed).left)))
        right = rng.choice((width, left + round(cap * rng.uniform(3, 12))))
        area = canvas[top:top + thickness, max(0, left):right]
        np.maximum(area, shade, out=area)
    if rng.random() < 0.05:
        top = baseline - round(cap * rng.uniform(1.15, 1.4)) - thickness
        dash = rng.choice((width, round(cap / 2)))
        canvas[top:top + thickness, np.arange(width) // dash % 2 == 0] = shade
    if rng.random() < 0.035:
        add_panel(rng, canvas, placed, cap, shade)
    if rng.random() < 0.07:
        gaps = [(left + right) / 2 for char, left, right, *_ in placed
                if char == " " and right - left > 0.7 * cap]
        for x in [placed[0].left - cap * 0.3, placed[-1].right + cap * 0.2, *gaps]:
            if x > 0 and rng.random() < 0.6:
                canvas[:, round(x):round(x) + thickness] = shade
    if rng.random() < 0.02:
        start = rng.randrange(width)
        cv2.line(canvas, (start, 0), (start + round(rng.gauss(0, 6 * cap)), height), shade,
                 max(1, thickness // 2), cv2.LINE_AA)


def strike_out(rng: Random, canvas: Bytes, placed: list[Placed], cap: float) -> list[Placed]:
    """Draws a line through some of the words, or all."""
    starts = [0] + [i + 1 for i, one in enumerate(placed) if one.char == " "]
    first = rng.choice((0, rng.choice(starts)))
    end = rng.choice((len(placed), rng.choice([i - 1 for i in starts if i > first + 1]
                                              + [len(placed)])))
    thickness = max(1, round(cap * rng.uniform(0.04, 0.12)))
    y = cap * (ABOVE - rng.uniform(0.3, 0.52)) - thickness / 2
    left, right = placed[first].left - cap * 0.1, placed[end - 1].right + cap * 0.1
    tilt = rng.gauss(0, 0.08 * cap) * (rng.random() < 0.2)
    for row in range(thickness):
        cv2.line(canvas, (round(left), round(y + row - tilt)),
                 (round(right), round(y + row + tilt)), 255)
    return [one._replace(struck=first <= i < end) for i, one in enumerate(placed)]
