"""The typefaces: which there are, how often each is drawn, and their glyphs as bitmaps."""
import pickle
import re
import subprocess
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import groupby
from pathlib import Path
from random import Random
from typing import Iterator, NamedTuple, Optional

import numpy as np
from fontTools.ttLib import TTFont
from PIL import ImageFont

from .common import ALPHABET, HERE, WORK, Bytes

LIGATURES = {"ffi": "ﬃ", "ffl": "ﬄ", "ff": "ﬀ", "fi": "ﬁ", "fl": "ﬂ"}
ICONS = "/usr/share/fonts/truetype/font-awesome/fontawesome-webfont.ttf"

#: Families that training never sees, so that validation measures reading unknown type.
HELD_OUT = re.compile("Spectral|Cardo|Tribun|Clear Sans|Karla|Anonymous|Zilla|Sometype")
UNUSABLE = re.compile("Math|Keyboard|Initials|Caps|caps|SC|Symbol|D05|Tamil|Script|Style|Awesome|"
                      "Thin|Hairline|Extra ?Light|Dunhill|Outline|CMU Serif Extra")
CAPITALS_ONLY = re.compile("Bebas|Cinzel|Silkscreen")
BOLD = re.compile("[Bb]old|Black|Heavy|Demi(?! Cond)|900|Anton|Archivo Regular|Alfa|Fatface")
ITALIC = re.compile("(?<!Upright )Italic|Oblique|Slanted|Inclined|Z003|Chorus|Lobster")
TYPEWRITERS = re.compile("Courier|Nimbus Mono|Cursor|FreeMono|Typewriter|Typist|Special Elite|"
                         "Cutive|Xanh|Latin Modern Mono|Libertine Mono|Liberation Mono|Lekton")
INTERFACE = re.compile("Liberation|DejaVu|Roboto|Inter$|Open Sans|Noto|Lato|Cantarell|Ubuntu|"
                       "Carlito|Source|Fira|Plex|JetBrains|Hack|Gelasio|Nimbus|Montserrat|"
                       "Poppins|Nunito|Caladea|Free|Inconsolata|Clear Sans|Karla|Anonymous")
#: How much more often than others the families behind most real documents are drawn.
POPULARITY = (
    (re.compile("Nimbus Roman|Termes|Liberation Serif|Nimbus Sans$|Heros$|Liberation Sans$"), 9),
    (re.compile("C059|Special Elite|GNUTypewriter|Cutive Mono|Courier Prime$|"
                "Schola|Old Standard|Century|CMU Serif$|Latin Modern Roman$"), 5),
    (re.compile("P052|Garamond|Baskerv|Caslon|Bookman|Carlito|Caladea|Gelasio|DejaVu|Didot|Bodoni|"
                "Nimbus|Open Sans$|Roboto$|Liberation|Charis|Noto Sans$"), 3),
)


class Glyph(NamedTuple):
    """A bitmap, with its corner measured from the pen on the baseline."""
    pixels: Bytes
    left: int
    top: int
    advance: float


@dataclass(eq=False)
class Face:
    """One style of a family. Web fonts come in several files, so each character names its own."""
    family: str
    style: str
    files: dict[str, str] = field(default_factory=dict)
    cap_height: float = 0.7
    monospaced: bool = False

    @cached_property
    def bold(self) -> bool:
        return bool(BOLD.search(f"{self.family} {self.style}"))

    @cached_property
    def italic(self) -> bool:
        return bool(ITALIC.search(f"{self.family} {self.style}"))

    @cached_property
    def capitals_only(self) -> bool:
        return bool(CAPITALS_ONLY.search(self.family))


@lru_cache(maxsize=4000)
def open_font(path: str, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(path, size)


@lru_cache(maxsize=None)
def render(path: str, size: int, char: str, mode: str = "L", old_style: bool = False) -> Glyph:
    """Mode "1" gives bilevel pixels, as printers and old screens have."""
    font = open_font(path, size)
    features = ["onum"] if old_style else None
    mask, (left, top) = font.getmask2(char, mode, features=features, anchor="ls")
    pixels = np.frombuffer(bytes(mask), np.uint8).reshape(mask.size[::-1])
    return Glyph(pixels, left, top, font.getlength(char, mode, features=features))


@lru_cache(maxsize=None)
def kerning(path: str, pair: str) -> float:
    """In ems."""
    length = open_font(path, 54).getlength
    return float(length(pair) - length(pair[0]) - length(pair[1])) / 54


def font_files() -> Iterator[str]:
    packages = [name for name in (HERE / "debian-packages.txt").read_text().split()
                if name.startswith("fonts-")]
    listing = subprocess.check_output(["dpkg", "-L", *packages], text=True).splitlines()
    yield from sorted(path for path in listing if path.endswith((".ttf", ".otf")))
    web_fonts = sorted(map(str, (HERE / "node_modules/@fontsource").glob("*/files/*.woff")))
    yield from (path for path in web_fonts if re.search(r"latin(-ext)?-[3479]00-", path))


def find_faces() -> list[Face]:
    faces: dict[tuple[str, str], Face] = {}
    wanted = ALPHABET + "".join(LIGATURES.values())
    for path in font_files():
        family, style = open_font(path, 200).getname()
        if family.startswith("Courier Prime") and path.endswith(".ttf"):
            # Every style of these calls itself the same.
            style = " ".join(re.findall("Bold|Italic", path)) or "Regular"
        if path.endswith(".woff"):
            family = re.sub(" (Thin|Extra ?Light|Light|Medium|Black|ExtraBold).*", "", family)
            weight, slant = Path(path).stem.split("-")[-2:]
            style = {"400": "Regular", "700": "Bold"}.get(weight, weight)
            style = style if slant == "normal" else f"{style} Italic".replace("Regular ", "")
        if UNUSABLE.search(f"{family} {style}"):
            continue
        face = faces.setdefault((family, style), Face(family, style))
        covered = TTFont(path, lazy=True).getBestCmap() or {}
        face.files = {char: path for char in wanted if ord(char) in covered} | face.files
    usable = [face for _, face in sorted(faces.items()) if set("Hhim09 .,") <= set(face.files)]
    for face in usable:
        capital, ascender, narrow, wide = (render(face.files[c], 200, c) for c in "Hhim")
        face.cap_height = max(-capital.top, -(capital.top + ascender.top) / 2) / 200
        face.monospaced = abs(narrow.advance - wide.advance) < 2
    return usable


def style_weight(style: str) -> float:
    if re.fullmatch(r"(\d+ )?(Regular|Book|Roman|Normal)", style):
        return 6
    if re.fullmatch(r"(\d+ )?(Bold|Italic|Oblique)", style):
        return 2
    return 0.5


class Foundry:
    """Draws faces at random, either from the training families or from the held-out ones."""

    def __init__(self, held_out: bool) -> None:
        cache = WORK / "faces.pickle"
        if not cache.exists():
            cache.write_bytes(pickle.dumps(find_faces()))
        faces: list[Face] = pickle.loads(cache.read_bytes())
        faces = [face for face in faces if bool(HELD_OUT.search(face.family)) == held_out]
        self.families = {name: list(group) for name, group in groupby(faces, lambda f: f.family)}
        self.popularity = {
            name: next((weight for names, weight in POPULARITY if names.search(name)), 1)
            for name in self.families}
        self.by_use = {
            "any": list(self.families),
            "screen": [name for name in self.families if INTERFACE.search(name)],
            "typewriter": [name for name in self.families if TYPEWRITERS.search(name)],
            "till": [name for name, group in self.families.items() if group[0].monospaced],
        }

    def pick(self, rng: Random, use: str, family: Optional[str] = None) -> Face:
        names = [family] if family else self.by_use[use] or self.by_use["till"]
        faces = self.families[rng.choices(names, [self.popularity[name] for name in names])[0]]
        return rng.choices(faces, [style_weight(face.style) for face in faces])[0]
