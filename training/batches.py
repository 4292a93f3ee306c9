"""Lines as tensors, and the loss on them."""
import math
from random import Random
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from .common import CLASS_OF, CLASSES, FRAME_WIDTH, FULL_INK, TRAITS
from .lines import COLUMNS, LineMaker

FRAMES = COLUMNS // FRAME_WIDTH
MAX_LENGTH = 70
#: Room for the blank and the different characters of one line.
MAX_KINDS = 48
#: Small, so that the traits take little of the network from reading.
TRAIT_WEIGHT = 0.03


class Batch(NamedTuple):
    pixels: Tensor
    #: The classes that occur in each line, the blank first. CTC is far cheaper over these alone.
    kinds: Tensor
    #: Each line's text, as indices into its kinds.
    targets: Tensor
    lengths: Tensor
    #: For each frame and kind, whether such a glyph is there.
    allowed: Tensor
    #: For each frame, the values of common.TRAITS; NaN where there is no glyph.
    traits: Tensor

    def ink(self) -> Tensor:
        ink = self.pixels.unsqueeze(3).float().div_(FULL_INK)
        return ink.permute(0, 3, 1, 2)


def make_batch(maker: LineMaker, seed: str, size: int) -> Batch:
    rng = Random(seed)
    lines = [maker.make(rng) for _ in range(size)]
    kinds = np.zeros((size, MAX_KINDS), np.int64)
    targets = np.zeros((size, MAX_LENGTH), np.int64)
    allowed = np.zeros((size, FRAMES, MAX_KINDS), bool)
    allowed[:, :, 0] = True
    traits = np.full((size, FRAMES, TRAITS), np.nan, np.float32)
    for row, line in enumerate(lines):
        index_of: dict[str, int] = {}
        for position, (char, left, right, face) in enumerate(line.placed):
            kind = targets[row, position] = index_of.setdefault(char, len(index_of) + 1)
            kinds[row, kind] = CLASS_OF[char]
            # Frame t is centred on column 4t + 1. Crowded narrow letters need a frame of slack.
            middle = ((left + right) / 2 - 1) / FRAME_WIDTH
            reach = max(1.5, (right - left) / 2 / FRAME_WIDTH + 0.5 if char == " " else 0)
            frames = slice(max(0, int(middle - reach + 1)), int(middle + reach) + 1)
            allowed[row, frames, kind] = True
            if char != " ":
                traits[row, frames] = (4 * math.log(line.scale), line.lift / 2,
                                       face.bold, face.italic)
    pixels = np.stack([line.pixels for line in lines])
    lengths = np.array([len(line.placed) for line in lines])
    return Batch(*map(torch.from_numpy, (pixels, kinds, targets, lengths, allowed, traits)))


def loss_per_character(outputs: Tensor, batch: Batch) -> Tensor:
    logits, traits = torch.split(outputs.float(), [CLASSES, TRAITS], 2)
    wanted = torch.where(batch.traits.isnan(), traits.detach(), batch.traits)
    trait_loss = torch.nn.functional.smooth_l1_loss(traits, wanted, reduction="sum")
    return (anchored_ctc(logits, batch).sum() + TRAIT_WEIGHT * trait_loss) / batch.lengths.sum()


def anchored_ctc(logits: Tensor, batch: Batch) -> Tensor:
    """
    The CTC loss of each line, over the alignments that put each character on its glyph. That makes
    the frames usable as positions, and spares training its usual slow start.
    """
    scores = logits.log_softmax(2).gather(2, batch.kinds[:, None].expand(-1, FRAMES, -1))
    scores = scores.masked_fill(~batch.allowed, -60)
    losses = torch.nn.functional.ctc_loss(
        scores.transpose(0, 1), batch.targets, torch.full_like(batch.lengths, FRAMES),
        batch.lengths, reduction="none")
    # Torch adds exp(scores) to the gradient, which cancels only if each frame sums to 1.
    excess = scores.exp().sum((1, 2))
    return losses - (excess - excess.detach())
