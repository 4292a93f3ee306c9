"""What paper, printers, scanners and screens do to clean type."""
from random import Random

import cv2
import numpy as np

from .common import Ink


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


def photographed(rng: Random, ink: Ink, cap: float, photo_cap: float) -> Ink:
    """Signs and paper through a camera: shadows, a textured ground, shake, noise and JPEG."""
    height, width = ink.shape
    if rng.random() < 0.25:
        # Raised letters and drop shadows have a rim of the other colour, or of their own.
        shift = rng.randint(-3, 3), rng.randint(-3, 3)
        rim = np.maximum(np.roll(blur(ink, rng.uniform(0.5, 2)), shift, (0, 1)) - ink, 0)
        ink = ink + rim * rng.uniform(-0.7, 0.5)
    scale = photo_cap / cap
    ink = resize(ink, width * scale, height * scale)
    ink = ink * clip(0.8 + noise(rng, ink, rng.choice((10, 30, 30))) * rng.uniform(0, 0.2), 0.3, 1)
    ink += noise(rng, ink, rng.choice((1, 2, 4, 10, 30))) * (rng.random() ** 1.5 * 0.16)
    across, down = (0.3 + rng.random() ** 1.5 * photo_cap * 0.07 for _ in range(2))
    ink = cv2.GaussianBlur(ink, (0, 0), across, sigmaY=down)
    if rng.random() < 0.4:
        ink = ink + (ink - blur(ink, 1.5)) * rng.uniform(0.5, 2)
    ink += noise(rng, ink, rng.choice((0, 1))) * (rng.random() ** 2 * 0.08)
    return compressed(rng, ink) if rng.random() < 0.5 else ink


def past_reading(rng: Random, ink: Ink, cap: float) -> Ink:
    """Blurred or coarse beyond what anyone can read."""
    height, width = ink.shape
    if rng.random() < 0.25:
        scale = rng.uniform(1.8, 3) / cap
        ink = resize(ink, width * scale, height * scale)
        return resize(ink, width, height, rng.choice((cv2.INTER_NEAREST, cv2.INTER_CUBIC)))
    ink = blur(resize(ink, width * 10 / cap, height * 10 / cap), rng.uniform(2, 3.8))
    ink = ink / max(float(ink.max()), 0.01)
    return ink + noise(rng, ink, 0) * (rng.random() ** 2 * 0.06)
