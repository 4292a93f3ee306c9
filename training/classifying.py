"""Learning to tell scripts apart, frame by frame: the lines, their labels, and the loss."""
import math
from random import Random
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from .common import FRAME_WIDTH, FRAMES, TRAIT_OUTPUTS
from .lines import Line, clutter, maker_of
from .network import Network
from .reading import blank_traits, trait_loss
from .scripts import KINDS, LATIN, READ, SCRIPTS, UNKNOWN

#: The label of frames that may be of any kind.
ANY = -100
TRAIT_WEIGHT = 0.3
#: Cyrillic and Greek are the hardest to tell from Latin.
OTHERS = (*READ[1:], SCRIPTS["cyrillic"], SCRIPTS["cyrillic"], SCRIPTS["greek"])
#: In percent of the lines.
SHARES = {"latin": 23, "other": 49, "unknown": 14, "flawed": 9, "clutter": 5}


class Labels(NamedTuple):
    pixels: Tensor
    #: For each frame, an index into scripts.KINDS.
    kinds: Tensor
    traits: Tensor


def kind_of(line: Line, char: str) -> int:
    """Digits and signs belong to no script, and so do the letters of none but Latin."""
    if not line.legible or line.script in UNKNOWN and not char.isascii():
        return KINDS.index("unknown")
    if line.script is LATIN or char.isascii() and char.isalpha():
        return KINDS.index(LATIN.name)
    is_own = char in line.script.letters or char in line.script.table
    return KINDS.index(line.script.name) if is_own else ANY


class Classifying:
    """The classifier sees the line that was cut for the scout."""
    classes, table, geometry = KINDS[1:], "", LATIN.geometry

    def line(self, rng: Random, held_out: bool) -> Line:
        sort = rng.choices(list(SHARES), list(SHARES.values()))[0]
        if sort == "clutter":
            return clutter(rng)
        flaw = rng.choice(("turned", "turned", "blurred", "handwritten")) * (sort == "flawed")
        script = rng.choice(UNKNOWN if sort == "unknown" else OTHERS if sort == "other"
                            else (LATIN, LATIN, *READ) if flaw == "turned" else (LATIN,))
        # Page analysis widens type that seems condensed, as characters in several parts do.
        stretch = rng.uniform(1, 1.45) if script.least_height > 7 and rng.random() < 0.35 else 1
        geometry = self.geometry._replace(squeeze=self.geometry.squeeze * stretch)
        return maker_of(script, held_out).make(rng, geometry, flaw, True)

    def sample(self, rng: Random, held_out: bool) -> Labels:
        line = self.line(rng, held_out)
        kinds, traits = np.zeros(FRAMES, np.int64), blank_traits(line)
        for char, left, right, *_ in line.placed:
            frames = slice(max(0, int(left / FRAME_WIDTH)), max(0, int(right / FRAME_WIDTH) + 1))
            kinds[frames] = ANY if char == " " else kind_of(line, char)
            if line.legible and char != " ":
                traits[frames, :2] = 4 * math.log(line.scale), line.lift / 2
        return Labels(*map(torch.as_tensor, (line.pixels, kinds, traits)))

    def loss(self, _: Network, outputs: Tensor, __: Tensor, batch: Labels) -> Tensor:
        outputs = outputs.float()
        scores = outputs[..., TRAIT_OUTPUTS:].flatten(0, 1)
        return (functional.cross_entropy(scores, batch.kinds.flatten())
                + TRAIT_WEIGHT * trait_loss(outputs, batch.traits) / len(scores))

    def error(self, _: Network, outputs: Tensor, __: Tensor, batch: Labels) -> float:
        """The share of the frames on letters that are given to another script."""
        letters = batch.kinds > 0
        chosen = outputs[..., TRAIT_OUTPUTS + 1:].argmax(2) + 1
        return float((chosen != batch.kinds)[letters].float().mean())
