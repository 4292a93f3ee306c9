"""What paper, printers, scanners and screens do to clean type."""
from random import Random

import cv2
import numpy as np

from .common import Bytes, Ink
from .typeset import ABOVE, Placed


def clip(ink: Ink, low: float, high: float) -> Ink:
    """Several times as fast as numpy's."""
    clipped: Ink = cv2.min(cv2.max(ink, low), high)
    return clipped


def blur(ink: Ink, sigma: float) -> Ink:
    blurred: Ink = cv2.GaussianBlur(ink, (0, 0), sigma) if sigma > 0.3 else ink
    return blurred


def resize(ink: Ink, width: float, height: float, method: int = cv2.INTER_AREA) -> Ink:
    size = max(2, round(width)), max(2, round(height))
    resized: Ink = cv2.resize(ink, size, interpolation=method)
    return resized


def make_noise() -> dict[int, Ink]:
    white = np.random.default_rng(0).standard_normal((512, 4096), np.float32)
    fields = {grain: blur(white, grain * 0.7) for grain in (0, 1, 2, 4, 10, 30)}
    return {grain: field / field.std() for grain, field in fields.items()}


#: Drawing noise for each line would cost more than all the rest, so lines take cuts of these.
NOISE = make_noise()


def noise(rng: Random, like: Ink, grain: int) -> Ink:
    """Unit noise whose features are about `grain` pixels across."""
    height, width = like.shape
    top, left = rng.randrange(512 - height), rng.randrange(4096 - width)
    return NOISE[grain][top:top + height, left:left + width]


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


def add_surroundings(rng: Random, canvas: Bytes, placed: list[Placed], cap: float) -> None:
    """Neighbouring lines, underlines, table rules and pen strokes, none of which is to be read."""
    height, width = canvas.shape
    baseline = round(ABOVE * cap)
    if rng.random() < 0.6:
        leading = round(cap * rng.uniform(1.28, 1.9))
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
        gaps = [(left + right) / 2 for char, left, right, _ in placed
                if char == " " and right - left > 0.7 * cap]
        for x in [placed[0].left - cap * 0.3, placed[-1].right + cap * 0.2, *gaps]:
            if x > 0 and rng.random() < 0.6:
                canvas[:, round(x):round(x) + thickness] = shade
    if rng.random() < 0.02:
        start = rng.randrange(width)
        cv2.line(canvas, (start, 0), (start + round(rng.gauss(0, 6 * cap)), height), shade,
                 max(1, thickness // 2), cv2.LINE_AA)


def printed(rng: Random, ink: Ink, wear: float) -> Ink:
    """Spreads or starves the ink, roughens its edges and breaks thin strokes."""
    # Blurring one way more than the other thins either the stems or the bars.
    across, down = (rng.uniform(0.55, 1.2 + 1.1 * wear) for _ in range(2))
    soft = cv2.GaussianBlur(ink, (0, 0), across, sigmaY=down)
    rough = noise(rng, ink, rng.choice((1, 2, 2, 4))) * (rng.uniform(0.02, 0.2) * wear)
    rough += noise(rng, ink, rng.choice((10, 30))) * (rng.uniform(0, 0.1) * wear)
    level = 0.44 + rng.triangular(-0.34, 0.27, 0) * (0.4 + 0.6 * wear)
    # Noise acts where there is some ink; specks on bare paper are added apart.
    soft = soft + rough * np.minimum(soft * 4, 1)
    # A light face must not vanish altogether.
    peaks = np.sort(soft[::2, ::8].max(axis=0))
    level *= min(1.0, float(peaks[len(peaks) * 4 // 5]) + 0.05)
    ink = clip((soft - level) * rng.uniform(2.5, 7) + 0.5, 0, 1) * np.minimum(soft * 8, 1)
    if rng.random() < 0.3 * wear:
        ink = np.maximum(ink, noise(rng, ink, rng.choice((1, 2))) > rng.uniform(2.2, 3.6))
    if rng.random() < 0.3 * wear:
        ink *= clip(noise(rng, ink, rng.choice((1, 2, 4))) + rng.uniform(1.5, 2.8), 0, 1)
    return ink


def dotted(rng: Random, ink: Ink, pitch: int) -> Ink:
    """Enlarges bilevel pixels to the dots of a needle or thermal printer."""
    height, width = ink.shape
    ink = resize(ink, width * pitch, height * pitch, cv2.INTER_NEAREST)
    if pitch > 2 and rng.random() < 0.6:
        gap = rng.uniform(0, 0.6)
        ink[::pitch] *= gap
        ink[:, ::pitch] *= rng.choice((gap, 1))
    if rng.random() < 0.35:
        # Dead heating elements leave pale streaks along the paper.
        ink *= clip(noise(rng, ink, 2)[:1] + rng.uniform(1.6, 2.6), 0.1, 1)
    return ink


def stained(rng: Random, ink: Ink) -> Ink:
    """Uneven ink and paper, and the other side showing through."""
    if rng.random() < 0.4:
        unevenness = noise(rng, ink, rng.choice((2, 4, 10, 30))) * rng.uniform(0.08, 0.28)
        ink = ink * clip(0.8 + unevenness, 0.25, 1)
    if rng.random() < 0.15:
        back = np.roll(ink[:, ::-1], rng.randrange(len(ink)), axis=0)
        ink = np.maximum(ink, blur(back, 2) * rng.uniform(0.1, 0.35))
    if rng.random() < 0.3:
        ink = ink + noise(rng, ink, rng.choice((2, 10, 30))) * rng.uniform(0.01, 0.08)
    return ink


def compressed(rng: Random, ink: Ink) -> Ink:
    contrast = rng.uniform(90, 215)
    grey = clip(ink * contrast + 20, 0, 255).astype(np.uint8)
    _, jpeg = cv2.imencode(".jpg", grey, (cv2.IMWRITE_JPEG_QUALITY, rng.randrange(25, 90)))
    decoded: Ink = (cv2.imdecode(jpeg, cv2.IMREAD_GRAYSCALE).astype(np.float32) - 20) / contrast
    return decoded


def scanned(rng: Random, ink: Ink, cap: float, scanned_cap: float) -> Ink:
    """Samples the ink so that capitals are `scanned_cap` pixels tall, in grey or bilevel."""
    height, width = ink.shape
    scale = scanned_cap / cap
    if scanned_cap > 13 and rng.random() < 0.5:
        # A fax has half the resolution down the page.
        rows = scale / 2 if scanned_cap > 17 and rng.random() < 0.1 else scale
        ink = resize(ink, width * scale, height * rows)
        level = rng.uniform(0.3, 0.55) * float(ink.max())
        ink = (ink + noise(rng, ink, 0) * rng.uniform(0, 0.07) > level).astype(np.float32)
        if rng.random() < 0.04:
            ink = np.maximum(ink, noise(rng, ink, 0) > rng.uniform(0.9, 2))
        return ink
    if scanned_cap < 13 and rng.random() < 0.55:
        # Archives keep reduced copies of bilevel scans.
        ink = (resize(ink, width * 0.6, height * 0.6) > rng.uniform(0.25, 0.55)).astype(np.float32)
    else:
        ink = stained(rng, ink)
    ink = resize(ink, width * scale, height * scale, rng.choice((cv2.INTER_AREA, cv2.INTER_LINEAR)))
    ink = blur(ink, rng.uniform(0, 0.25 + scanned_cap * 0.035))
    if rng.random() < 0.15:
        ink = ink + (ink - blur(ink, 1.2)) * rng.uniform(0.5, 1.5)
    ink = ink + noise(rng, ink, rng.choice((0, 1))) * (rng.random() ** 2 * 0.07)
    return compressed(rng, ink) if rng.random() < 0.35 else ink


def displayed(rng: Random, ink: Ink) -> Ink:
    """Gamma, subpixel smoothing, and the rescaling and compression of pictures on the web."""
    ink = cv2.pow(np.maximum(ink, 0), rng.uniform(0.6, 1.6))
    if rng.random() < 0.35:
        ink = cv2.filter2D(ink, -1, np.array([[0.16, 0.72, 0.12]], np.float32))
    if rng.random() < 0.15:
        scale = rng.uniform(0.8, 1.3)
        ink = resize(ink, ink.shape[1] * scale, ink.shape[0] * scale, cv2.INTER_LINEAR)
    if rng.random() < 0.15:
        ink = ink + noise(rng, ink, rng.choice((4, 10, 30))) * rng.uniform(0.02, 0.12)
    return compressed(rng, ink) if rng.random() < 0.15 else ink


def clutter(rng: Random, like: Ink) -> Ink:
    """Something that is not text: a photograph, a halftone, dirt or a bar code."""
    coarse, fine = noise(rng, like, rng.choice((2, 4, 10))), noise(rng, like, rng.choice((0, 1, 2)))
    kind = rng.randrange(4)
    if kind == 0:
        return clip(0.2 + coarse * 0.3 + fine * rng.uniform(0, 0.15), 0, 1)
    if kind == 1:
        bars = np.broadcast_to(fine[:1] > 0, like.shape).astype(np.float32)
        bars[:rng.randrange(8)] = bars[-rng.randrange(1, 9):] = 0
        return bars
    mixed = coarse + fine * rng.uniform(0, 1.5)
    return blur((mixed > rng.uniform(0, 2.5)).astype(np.float32), rng.uniform(0.3, 0.9))
