"""The typefaces: which there are for a script, and how often each is drawn."""
import pickle
import re
import subprocess
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import groupby
from pathlib import Path
from random import Random
from typing import Iterator, Optional

import freetype

from .common import HERE, WORK
from .fonts import draw_character, open_font
from .scripts import LATIN, Script

ICONS = "/usr/share/fonts/truetype/font-awesome/fontawesome-webfont.ttf#0"
#: The parts and weights of web fonts that are used.
WEB_FONT = re.compile(r"-(latin|latin-ext|vietnamese|cyrillic|greek|arabic|hebrew|thai|devanagari)"
                      r"-[3479]00-")
#: Families whose Latin letters are another family's, or only an afterthought.
FOR_OTHER_SCRIPTS = re.compile("/(noto/Noto(?!(Sans|Serif|SansMono)-)|culmus|kacst|unfonts|baekmuk"
                               "|tlwg/(?!TlwgTyp)|freefarsi|farsiweb|nanum|arundina)")
SANS, SERIF = "Liberation Sans", "Liberation Serif"

#: Families that training never sees, so that validation measures reading unknown type.
HELD_OUT = re.compile("Spectral|Cardo|Tribun|Clear Sans|Karla|Anonymous|Zilla|Sometype|"
                      "Harmattan|Assistant|Pridi|Martel|Dinaru|Maruberi|L Maru")
UNUSABLE = re.compile("Math|Keyboard|Initials|Caps|caps|(?<!CJK )SC|Symbol|D05|Script|Style|"
                      "Awesome|Sharp|(Hei|Kai) Mono|Mono CJK| HK|MBE|VL P|Sans Tamil Sup|"
                      "Thin|Hairline|Extra ?Light|Dunhill|Outline|CMU Serif Extra|Nastaliq|"
                      "Rashi|Stam|Ktav|Kacst(Art|Dec|Farsi|Title|Poster)|Quran|Display Black")
#: Joined-up hands, which the networks learn to leave unread.
HANDS = re.compile("Homemade|Aurore|Cedarville|Kristi|dkg|Ecolier")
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


def font_files() -> Iterator[str]:
    packages = [name for name in (HERE / "debian-packages.txt").read_text().split()
                if name.startswith(("fonts-", "culmus"))]
    packages += [f"fonts-tlwg-{name}-ttf" for name in (
        "garuda", "kinnari", "laksaman", "loma", "norasi", "purisa", "sawasdee", "umpush", "waree")]
    listing = subprocess.check_output(["dpkg", "-L", *packages], text=True).splitlines()
    yield from sorted({path for path in listing if path.endswith((".ttf", ".otf", ".ttc"))})
    web_fonts = sorted(map(str, (HERE / "node_modules/@fontsource").glob("*/files/*.woff")))
    yield from filter(WEB_FONT.search, web_fonts)


def names_of(path: str, font: freetype.Face) -> tuple[str, str]:
    family, style = font.family_name.decode(), font.style_name.decode()
    if family.startswith("Courier Prime") and path.endswith(".ttf"):
        # Every style of these calls itself the same.
        style = " ".join(re.findall("Bold|Italic", path)) or "Regular"
    if path.endswith(".woff"):
        family = re.sub(" (Thin|Extra ?Light|Light|Medium|Black|ExtraBold).*", "", family)
        weight, slant = Path(path).stem.split("-")[-2:]
        style = {"400": "Regular", "700": "Bold"}.get(weight, weight)
        style = style if slant == "normal" else f"{style} Italic".replace("Regular ", "")
    return family, style


@lru_cache(maxsize=None)
def catalogue() -> dict[tuple[str, str], list[str]]:
    """The fonts of each family and style."""
    fonts: dict[tuple[str, str], list[str]] = {}
    for path in font_files():
        for index in range(freetype.Face(path).num_faces):
            names = names_of(path, freetype.Face(path, index))
            if not UNUSABLE.search(" ".join(names)):
                fonts.setdefault(names, []).append(f"{path}#{index}")
    return dict(sorted(fonts.items()))


def coverage(fonts: list[str], wanted: str) -> dict[str, str]:
    """Some fonts map characters to empty glyphs; typesetting drops those lines."""
    return {char: name for name in reversed(fonts) for char in wanted
            if open_font(name).index(char)}


def find_faces(script: Script) -> list[Face]:
    faces = []
    for (family, style), fonts in catalogue().items():
        if (not re.search(script.families, family)
                or (script.is_latin or script.twins) and FOR_OTHER_SCRIPTS.search(fonts[0])
                or len(coverage(fonts, script.probe)) < len(script.probe)):
            continue
        # The part of a web font that has the letters shapes their marks too.
        fonts = sorted(fonts, key=lambda name: not open_font(name).index(script.probe[0]))
        wanted = script.printed + script.filler + script.old_forms
        face = Face(family, style, coverage(fonts, wanted))
        heights = [-draw_character(face.files[char], 200, char).top / 200 for char in script.probe]
        if heights[0] <= 0:
            continue
        face.cap_height = heights[0] / script.probe_height
        if script.is_latin:
            face.cap_height = max(heights[0], (heights[0] + heights[1]) / 2)
        else:
            stand_in = SERIF if re.search("Serif|Naskh|Ming|Sung|Batang", family) else SANS
            face.files = coverage(catalogue()[stand_in, "Bold" if face.bold else "Regular"],
                                  LATIN.printed) | face.files
        narrow, wide = (draw_character(face.files[char], 200, char).advance for char in "im")
        face.monospaced = abs(narrow - wide) < 2
        faces.append(face)
    return faces


def has_local_forms(face: Face, script: Script, language: str) -> bool:
    font = open_font(face.files[script.probe[0]])
    letters = " ".join(script.letters)
    return font.shape(letters, False, "", language) != font.shape(letters, False, "", "und")


def style_weight(style: str) -> float:
    if re.fullmatch(r"(\d+ )?(Regular|Book|Roman|Normal)", style):
        return 6
    if re.fullmatch(r"(\d+ )?(Bold|Italic|Oblique)", style):
        return 2
    return 0.5


class Foundry:
    """Draws faces at random, either from the training families or from the held-out ones."""

    def __init__(self, script: Script, held_out: bool) -> None:
        cache = WORK / "faces" / f"{script.name}.pickle"
        if not cache.exists():
            cache.parent.mkdir(parents=True, exist_ok=True)
            cache.write_bytes(pickle.dumps(find_faces(script)))
        faces: list[Face] = pickle.loads(cache.read_bytes())
        faces = [face for face in faces if bool(HELD_OUT.search(face.family)) == held_out] or faces
        self.families = {name: list(group) for name, group in groupby(faces, lambda f: f.family)}
        popularity = (POPULARITY if script.is_latin or script.twins
                      else ((re.compile(script.popular), 4),))
        self.popularity = {
            name: next((weight for names, weight in popularity if names.search(name)), 1)
            for name in self.families}
        printed = [name for name in self.families if not HANDS.search(name)]
        self.by_use = {"any": printed, "hand": list(filter(HANDS.search, self.families))}
        self.by_use |= {
            language: [name for name in printed if any(
                has_local_forms(face, script, language) for face in self.families[name])]
            for language in script.local_forms.values()}
        if script.is_latin or script.twins:
            self.by_use |= {
                "screen": list(filter(INTERFACE.search, printed)),
                "typewriter": list(filter(TYPEWRITERS.search, printed)),
                "mono": [name for name in printed if self.families[name][0].monospaced]}

    def pick(self, rng: Random, use: str, text: str = "", family: Optional[str] = None) -> Face:
        """Prefers a face that has all of `text`. A `use` may be a language with local forms."""
        names = [family] if family else self.by_use.get(use) or self.by_use["any"]
        weights, wanted = [self.popularity[name] for name in names], set(text)
        for name in rng.choices(names, weights, k=6):
            faces = self.families[name]
            face = rng.choices(faces, [style_weight(face.style) for face in faces])[0]
            if wanted <= face.files.keys():
                break
        return face
