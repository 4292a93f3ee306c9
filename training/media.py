"""Where text is found: on paper, screens, till rolls and signs. Each sets and spoils it its way."""
from random import Random
from typing import Callable, NamedTuple

from . import degrade
from .common import Ink
from .faces import Face
from .scripts import Script
from .typeset import Setting

#: Type for paper is set this many pixels tall, then worn and scanned.
PRINT_CAP_HEIGHT = 32

#: Draws a face for a use of faces.Foundry, and perhaps of a given family.
Pick = Callable[..., Face]


class Medium(NamedTuple):
    setting: Setting
    #: From clean ink to the picture as a file would hold it, at any resolution.
    spoil: Callable[[Ink], Ink]
    #: The range of factors by which the type is wider than drawn.
    stretch: tuple[float, float] = (0.8, 1.28)
    #: The chance that a word space stands before commas and stops.
    loose_punctuation: float = 0.02
    #: Whether the letters keep their exact shapes, and the line is cut well.
    is_crisp: bool = False


class Kind(NamedTuple):
    make: Callable[[Random, Script, Pick], Medium]
    #: How often it is drawn for the Latin networks, and for the others.
    weights: tuple[float, float]
    token_share: float = 0.06
    capitals_share: float = 0.12


def scan_height(rng: Random, least: float) -> float:
    """From 8-point type at 90 dpi to anything at 300."""
    return rng.choices((rng.uniform(least, least + 5), rng.uniform(least + 5, 20),
                        rng.uniform(20, 32)), (2.5, 3, 4.5))[0]


def in_print(rng: Random, script: Script, pick: Pick, use: str) -> Setting:
    face = pick(use)
    setting = Setting(script, face, round(PRINT_CAP_HEIGHT / face.cap_height))
    if not script.joined:
        setting.tracking = rng.uniform(0.1, 0.5) if rng.random() < 0.04 else rng.gauss(0, 0.028)
    if script.table and rng.random() < 0.3:
        setting.tracking = rng.uniform(0, 0.25)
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
        setting.second_face = pick(use, face.family if rng.random() < 0.8 else None)
    return setting


def on_paper(rng: Random, script: Script, pick: Pick, use: str = "any") -> Medium:
    setting, height = in_print(rng, script, pick, use), scan_height(rng, script.least_height)
    # Scripts of fine strokes are illegible under the wear that Latin letters stand.
    wear = rng.random() * min(1, height / 14) * min(1, 7 / script.least_height)
    is_printed = rng.random() < 5.1 / script.least_height

    def spoil(ink: Ink) -> Ink:
        ink = degrade.printed(rng, ink, wear) if is_printed else ink
        return degrade.scanned(rng, ink, setting.cap_height, height)

    return Medium(setting, spoil, (0.72, 1.2) if setting.face.monospaced else (0.8, 1.28))


def typewritten(rng: Random, script: Script, pick: Pick) -> Medium:
    return on_paper(rng, script, pick, "typewriter")._replace(loose_punctuation=0.4)


def on_screen(rng: Random, script: Script, pick: Pick) -> Medium:
    face = pick(rng.choices(("screen", "mono", "any"), (65, 15, 20))[0])
    size = rng.choice((10, 11, 12, 12, 13, 13, 14, 14, 15, 15, 16, 16, 18, 18, 20, 24, 28, 42))
    size = max(size, round(script.least_height / face.cap_height))
    setting = Setting(script, face, size, word_space=rng.uniform(0.9, 1.2),
                      ligatures=rng.random() < 0.5, whole_pixels=rng.random() < 0.5)
    setting.bilevel = size > 10 and script.least_height < 8 and rng.random() < 0.06
    setting.icons = 0.3 * (rng.random() < 0.1)
    return Medium(setting, lambda ink: degrade.displayed(rng, ink), (0.92, 1.1))


def rescaled(rng: Random, script: Script, pick: Pick) -> Medium:
    """Clean type at any size, as a PDF is drawn."""
    setting = in_print(rng, script, pick, "any")
    setting.heavy_punctuation = False
    scale = scan_height(rng, script.least_height) / setting.cap_height

    def spoil(ink: Ink) -> Ink:
        return degrade.displayed(rng, degrade.resize(ink, ink.shape[1] * scale, len(ink) * scale))

    return Medium(setting, spoil, (0.88, 1.15))


def from_till(rng: Random, script: Script, pick: Pick) -> Medium:
    face = pick("mono" if rng.random() < 0.85 else "screen")
    dots, pitch = rng.choice(((8, 4), (9, 4), (11, 3), (14, 2), (17, 2)))
    setting = Setting(script, face, round(dots / face.cap_height), bilevel=True, whole_pixels=True,
                      tracking=rng.uniform(0, 0.1))

    def spoil(ink: Ink) -> Ink:
        ink = degrade.printed(rng, degrade.dotted(rng, ink, pitch), rng.random() * 0.8)
        capture = degrade.photographed if rng.random() < 0.3 else degrade.scanned
        return capture(rng, ink, dots * pitch, rng.uniform(11, 30))

    return Medium(setting, spoil, (0.5, 1.3))


def in_photograph(rng: Random, script: Script, pick: Pick) -> Medium:
    setting = in_print(rng, script, pick, rng.choice(("any", "any", "screen", "mono")))
    height, is_printed = rng.uniform(script.least_height + 2, 26), rng.random() < 0.4

    def spoil(ink: Ink) -> Ink:
        ink = degrade.printed(rng, ink, rng.random() * 0.5) if is_printed else ink
        return degrade.photographed(rng, ink, setting.cap_height, height)

    return Medium(setting, spoil, (0.62, 1.45))


KINDS = (
    Kind(on_paper, (47, 62)),
    Kind(typewritten, (11, 0)),
    Kind(on_screen, (9, 12), 0.2),
    Kind(rescaled, (1, 16)),
    Kind(from_till, (22, 0), 0.35, 0.5),
    Kind(in_photograph, (10, 10), 0.15, 0.4),
)
