"""
Learning to read crisp type exactly. The recogniser must stand wear, so it leans on the letters
around one and overlooks a hair's width. This network sees type as it was drawn, saying things that
cannot be guessed. Worn lines are illegible to it, which is how it tells where it may be asked.
"""
from random import Random

from . import degrade
from .common import Ink
from .lines import Line, clutter, maker_of
from .media import Medium, on_paper
from .phrases import OPERATORS, code, lone, program_word, token
from .reading import Labels, Reading
from .scripts import LATIN, Script
from .typeset import Setting

WORN_SHARE = 0.07
WITH_SIGN_LIGATURES = ("Fira Code", "JetBrains Mono")
#: For the scout, which meets every line first: crisp lines in other scripts, and lines of no text.
FOREIGN_SHARE, JUNK_SHARE = 0.08, 0.025


def crisp(rng: Random, ink: Ink) -> Ink:
    """A screenshot, a drawn PDF or a good scan of a fresh print."""
    if rng.random() < 0.4:
        return ink
    if rng.random() < 0.35:
        return degrade.blur(ink, rng.uniform(0.35, 0.6))
    if rng.random() < 0.7 or len(ink) < 40:
        return degrade.displayed(rng, ink)
    ink = degrade.blur(ink, rng.uniform(0.3, 0.9))
    return degrade.compressed(rng, ink + degrade.noise(rng, ink, 0) * rng.uniform(0, 0.03))


class Proofreading(Reading):
    #: The shares of lines that are cut as roughly as page analysis may, and that have shapes
    #: between their words. The scout has dealt with both before the proofreader is asked.
    rough_share = shape_share = 0.0

    def __init__(self, alphabet: str = "") -> None:
        super().__init__(LATIN, alphabet)

    def words(self, rng: Random, held_out: bool) -> list[str]:
        words, kind = maker_of(LATIN, held_out).phrases.line(rng, 0.15, 0.08), rng.random()
        if kind < 0.3:
            return [code(rng) if rng.random() < 0.8 else word for word in words]
        if kind < 0.4:
            return [rng.choice((token, token, lone))(rng) if rng.random() < 0.7 else word
                    for word in words]
        if kind < 0.52:
            return [program_word(rng) for _ in words * 2]
        return words

    def line(self, rng: Random, held_out: bool, script: Script = LATIN, flaw: str = "") -> Line:
        maker = maker_of(script, held_out)
        words = self.words(rng, held_out) if script is LATIN else maker.phrases.line(rng, 0, 0.08)
        is_program = script is LATIN and sum(word in OPERATORS for word in words) > 2
        use = rng.choices(("screen", "mono", "any"), (55, 200 if is_program else 13, 32))[0]
        family = rng.choice(WITH_SIGN_LIGATURES) if is_program and rng.random() < 0.2 else None
        face = maker.foundry.pick(rng, use, "".join(words)[:40], None if held_out else family)
        is_worn = not held_out and rng.random() < WORN_SHARE
        if is_worn:
            medium = on_paper(rng, script, lambda *_: face)
        else:
            size = rng.choice((11, 12, 13, 14, 15, 16, 18, 18, 20, 24, 28, 28, 36, 42))
            size = max(size, round(script.least_height / face.cap_height))
            setting = Setting(script, face, size, ligatures=rng.random() < 0.7,
                              whole_pixels=rng.random() < 0.3, cell_gaps=0.3 * (rng.random() < 0.1),
                              word_space=rng.choice((1, 1, 1, rng.uniform(1, 2))))
            setting.tracking = -rng.uniform(0, 0.03) * (rng.random() < 0.2)
            setting.sign_ligatures = face.monospaced and rng.random() < 0.8
            if rng.random() < self.shape_share:
                setting.icons, setting.junk = rng.choice(((0.3, 0), (0, 0.4)))
                setting.cell_gaps = rng.choice((0, 0.5, 1))
            medium = Medium(setting, lambda ink: crisp(rng, ink), (0.95, 1.15), is_crisp=True)
        line = maker.pictured(rng, self.geometry, medium, words, flaw,
                              rng.random() < self.rough_share)
        if not line:
            return self.line(rng, held_out, script, flaw)
        return line._replace(legible=line.legible and not is_worn)

    def sample(self, rng: Random, held_out: bool) -> Labels:
        return self.labelled(self.line(rng, held_out)) or self.sample(rng, held_out)


class CrispScouting(Proofreading):
    rough_share, shape_share = 0.45, 0.1

    def sample(self, rng: Random, held_out: bool) -> Labels:
        chance = 1 if held_out else rng.random()
        if chance < FOREIGN_SHARE:
            line = self.line(rng, held_out, rng.choice(self.foreign))
        elif chance < FOREIGN_SHARE + JUNK_SHARE:
            line = clutter(rng) if rng.random() < 0.5 else self.line(rng, held_out, flaw="turned")
        else:
            line = self.line(rng, held_out)
        return self.labelled(line) or self.sample(rng, held_out)
