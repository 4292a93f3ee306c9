"""Learning to read one script: which lines are drawn, their labels, and the loss."""
import math
from random import Random
from typing import NamedTuple, Optional

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor
from torch.nn import functional

from .common import FRAME_WIDTH, FRAMES, TRAIT_OUTPUTS, TRAITS
from .lines import Line, clutter, maker_of
from .network import Network
from .scripts import LATIN, READ, STAND_IN, UNKNOWN, Script

MAX_LENGTH = 76
#: Room for the blank and the different characters of one line.
MAX_KINDS = 48
#: Small, so that the traits take little of the network from reading.
TRAIT_WEIGHT, STRUCK_WEIGHT, LEGIBLE_WEIGHT = 0.05, 0.05, 0.08
#: In natural-log units to a character. A line with more loss has a third of them wrong, or more.
MAX_LEGIBLE_LOSS = 1.0
#: The shares of lines that are not to be read.
FOREIGN, FLAWED, CLUTTER = 0.03, 0.025, 0.02
#: Every line is read as Latin first, so those networks must know the other scripts best.
FOREIGN_TO_LATIN = 0.07
LEGIBLE, STRUCK = TRAITS.index("legible"), TRAITS.index("struck")


class Labels(NamedTuple):
    """Of one line, or stacked."""
    pixels: Tensor
    #: The classes that occur in the line, the blank first. CTC is far cheaper over these alone.
    kinds: Tensor
    #: The text, as indices into the kinds.
    targets: Tensor
    length: Tensor
    #: Whether the line is to be read at all.
    is_read: Tensor
    #: For each frame and kind, whether such a glyph is there.
    allowed: Tensor
    #: For each frame, the values of common.TRAITS; NaN where any will do.
    traits: Tensor
    #: For each character, its place in the script's table or -1, and the first of its frames.
    entries: Tensor
    starts: Tensor


def frames_of(left: float, right: float) -> slice:
    return slice(max(0, int(left / FRAME_WIDTH) - 1), max(0, int(right / FRAME_WIDTH) + 2))


def blank_traits(line: Line) -> NDArray[np.float32]:
    traits = np.full((FRAMES, len(TRAITS)), np.nan, np.float32)
    for left, right in line.junk:
        traits[frames_of(left, right), LEGIBLE] = 0
    return traits


def trait_loss(outputs: Tensor, wanted: Tensor) -> Tensor:
    """Of the measures of a line's cut and type."""
    given, wanted = outputs[..., :STRUCK], wanted[..., :STRUCK]
    wanted = torch.where(wanted.isnan(), given.detach(), wanted)
    return functional.smooth_l1_loss(given, wanted, reduction="sum")


def logit_loss(logits: Tensor, wanted: Tensor) -> Tensor:
    return functional.binary_cross_entropy_with_logits(
        logits, wanted.nan_to_num(), (~wanted.isnan()).float(), reduction="sum")


def anchored_ctc(logits: Tensor, batch: Labels) -> Tensor:
    """
    The CTC loss of each line, over the alignments that put each character on its glyph. That makes
    the frames usable as positions, and spares training its usual slow start.
    """
    scores = logits.log_softmax(2).gather(2, batch.kinds[:, None].expand(-1, FRAMES, -1))
    scores = scores.masked_fill(~batch.allowed, -60)
    losses = functional.ctc_loss(
        scores.transpose(0, 1), batch.targets, torch.full_like(batch.length, FRAMES),
        batch.length, reduction="none")
    # Torch adds exp(scores) to the gradient, which cancels only if each frame sums to 1.
    excess = scores.exp().sum((1, 2))
    return losses - (excess - excess.detach())


def edit_distance(first: list[int], second: list[int]) -> int:
    row = list(range(len(second) + 1))
    for i, wanted in enumerate(first):
        above, row = row, [i + 1]
        for j, got in enumerate(second):
            row.append(min(above[j] + (wanted != got), above[j + 1] + 1, row[j] + 1))
    return row[-1]


class Reading:
    """With a shorter `alphabet` than the script's, the rest share the class STAND_IN."""

    def __init__(self, script: Script, alphabet: str = "") -> None:
        self.script, self.table, self.geometry = script, script.table, script.geometry
        self.classes = tuple(alphabet or script.alphabet)
        self.class_of = {char: index + 1 for index, char in enumerate(self.classes)}
        self.entry_of = {char: index for index, char in enumerate(script.table)}
        others = [other for other in READ[1:] if other is not script]
        # The scripts that look most like Latin need most examples.
        self.foreign = [*others * 2, *[other for other in others if other.twins] * 8, *UNKNOWN,
                        *UNKNOWN[:2] * 2]

    def sample(self, rng: Random, held_out: bool) -> Labels:
        chance, maker = 1 if held_out else rng.random(), maker_of(self.script, held_out)
        foreign = FOREIGN_TO_LATIN if self.script is LATIN else FOREIGN
        if chance < foreign:
            line = maker_of(rng.choice(self.foreign)).make(rng, self.geometry)
        elif chance < foreign + FLAWED:
            flaw = rng.choice(("turned", "blurred", "handwritten" if self.script.is_latin
                               else "turned"))
            line = maker.make(rng, self.geometry, flaw)
        else:
            is_clutter = chance < foreign + FLAWED + CLUTTER
            line = clutter(rng) if is_clutter else maker.make(rng, self.geometry)
        return self.labelled(line) or self.sample(rng, held_out)

    def labelled(self, line: Line) -> Optional[Labels]:
        """None if the characters lie too close for the frames."""
        kinds, targets = np.zeros(MAX_KINDS, np.int64), np.zeros(MAX_LENGTH, np.int64)
        entries, starts = np.full(MAX_LENGTH, -1), np.zeros(MAX_LENGTH, np.int64)
        allowed, traits = np.zeros((FRAMES, MAX_KINDS), bool), blank_traits(line)
        allowed[:, 0] = True
        is_read = line.legible and (line.script is self.script or not line.placed)
        index_of: dict[str, int] = {}
        length, reached, last = 0, -1, 0
        for char, left, right, face, crowded, struck in line.placed:
            if not is_read:
                if not line.legible or char > "\u036f" and char not in self.class_of:
                    traits[frames_of(left, right), LEGIBLE] = 0
                continue
            spelled = self.script.spell(char)
            share = (right - left) / len(spelled)
            for i, part in enumerate(spelled):
                name = part if part in self.class_of else STAND_IN
                kind = index_of.setdefault(name, len(index_of) + 1)
                # Frame t is centred on column 4t + 1. Crowded narrow letters need a frame of slack.
                middle = (left + (i + 0.5) * share - 1) / FRAME_WIDTH
                reach = (max(1.5, share / 2 / FRAME_WIDTH + 0.5) if char == " "
                         else 2.5 if crowded else 1.5)
                first, end = max(0, int(middle - reach + 1)), min(int(middle + reach) + 1, FRAMES)
                reached = max(first, reached + 1 + (kind == last))
                if (reached >= end or kind == MAX_KINDS or length == MAX_LENGTH
                        or name not in self.class_of):
                    return None
                kinds[kind], targets[length] = self.class_of[name], kind
                entries[length], starts[length] = self.entry_of.get(part, -1), first
                allowed[first:end, kind] = True
                length, last = length + 1, kind
                if char != " ":
                    traits[first:end] = (4 * math.log(line.scale), line.lift / 2, face.bold,
                                         face.italic, struck, 1)
        return Labels(*map(torch.as_tensor, (line.pixels, kinds, targets, length, is_read, allowed,
                                             traits, entries, starts)))

    def table_logits(self, network: Network, logits: Tensor, features: Tensor, batch: Labels
                     ) -> tuple[Tensor, Tensor]:
        """At the frame where each character of the table is seen best; and the right entries."""
        assert network.table_head
        lines, places = torch.where(batch.entries >= 0)
        frames = (batch.starts[lines, places, None] + torch.arange(3)).clamp(max=FRAMES - 1)
        seen = (logits[..., self.class_of[STAND_IN]] - logits[..., 0])[lines[:, None], frames]
        best = frames.gather(1, seen.argmax(1, keepdim=True))[:, 0]
        # Each new shape costs the library a new kernel, so the count is rounded up.
        chosen = functional.pad(features[lines, best], (0, 0, 0, -len(best) % 64))
        return (network.table_head(chosen),
                functional.pad(batch.entries[lines, places], (0, -len(best) % 64), value=-100))

    def loss(self, network: Network, outputs: Tensor, features: Tensor, batch: Labels) -> Tensor:
        """To a character."""
        traits, logits = torch.split(outputs, [TRAIT_OUTPUTS, outputs.shape[2] - TRAIT_OUTPUTS], 2)
        traits, logits = traits.float(), logits.float()
        lines = anchored_ctc(logits, batch) * batch.is_read
        is_legible = lines.detach() <= MAX_LEGIBLE_LOSS * batch.length + 1
        total = (lines.sum() + TRAIT_WEIGHT * trait_loss(traits, batch.traits)
                 + STRUCK_WEIGHT * logit_loss(traits[..., STRUCK], batch.traits[..., STRUCK])
                 + LEGIBLE_WEIGHT * logit_loss(traits[..., LEGIBLE],
                                               batch.traits[..., LEGIBLE] * is_legible[:, None]))
        if self.table:
            scores, wanted = self.table_logits(network, logits.detach(), features, batch)
            total = total + functional.cross_entropy(scores.float(), wanted, reduction="sum")
        return total / batch.length.sum()

    def error(self, network: Network, outputs: Tensor, features: Tensor, batch: Labels) -> float:
        logits = outputs[..., TRAIT_OUTPUTS:]
        errors = sum(edit_distance([c for c in truth.tolist() if c],
                                   [c for c in path.unique_consecutive().tolist() if c])
                     for truth, path in zip(batch.kinds.gather(1, batch.targets), logits.argmax(2)))
        if self.table:
            scores, wanted = self.table_logits(network, logits, features, batch)
            errors += int(((scores.argmax(1) != wanted) & (wanted >= 0)).sum())
        return errors / int(batch.length.sum())
