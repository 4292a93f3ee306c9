"""The networks: convolutions that fold a line into a sequence, then widen its context."""
import unicodedata
from typing import NamedTuple

import torch
from torch import Tensor, nn

from .common import TRAIT_OUTPUTS, Geometry

#: In natural-log units: a class that is copied from a like one starts this much less likely.
NEWCOMER_HANDICAP = 3


class Shape(NamedTuple):
    """Pairs are (rows, columns). A residual layer adds its input before the ReLU."""
    channels: int
    kernel: tuple[int, int]
    stride: tuple[int, int] = (1, 1)
    padding: tuple[int, int] = (0, 0)
    dilation: int = 1
    residual: bool = False


def context(width: int, *reaches: int) -> tuple[Shape, ...]:
    """Folds the four rows that are left into one, and lets each frame see its neighbours."""
    return Shape(width, (4, 1)), *(
        Shape(width, (1, 3), padding=(0, reach), dilation=reach, residual=True)
        for reach in reaches)


#: The scout reads everything at a third of the cost; the recogniser reads what the scout doubts.
SHAPES = {
    "recogniser": (
        Shape(16, (4, 4), (2, 2), (1, 1)),
        Shape(32, (3, 3), (2, 1), (1, 1)),
        Shape(64, (3, 3), (2, 2), (1, 1)),
        Shape(64, (3, 3), padding=(1, 1), residual=True),
        *context(160, 1, 2, 4, 7, 2, 1)),
    "scout": (
        Shape(16, (4, 4), (2, 2), (1, 1)),
        Shape(32, (3, 3), (2, 2), (1, 1)),
        Shape(48, (3, 3), (2, 1), (1, 1)),
        *context(96, 1, 2, 4, 1)),
}


class Layer(nn.Module):
    def __init__(self, inputs: int, shape: Shape) -> None:
        super().__init__()
        self.shape = shape
        self.conv = nn.Conv2d(inputs, shape.channels, shape.kernel, shape.stride, shape.padding,
                              (1, shape.dilation))
        nn.init.kaiming_normal_(self.conv.weight)
        self.conv.weight.data *= 0.3 if shape.residual else 1

    def forward(self, before: Tensor) -> Tensor:
        after = self.conv(before)
        return torch.relu_(after.add_(before) if self.shape.residual else after)


def whole_blocks(outputs: int) -> int:
    return -(-outputs // 8) * 8


class Network(nn.Module):
    """
    `classes` are named, after the CTC blank or the kind "nothing". The characters of `table` share
    one class, and are told apart by a second head that runs only on their frames.
    """

    def __init__(self, shapes: tuple[Shape, ...], classes: tuple[str, ...], table: str,
                 geometry: Geometry) -> None:
        super().__init__()
        self.classes, self.table, self.geometry = classes, table, geometry
        inputs = [1] + [shape.channels for shape in shapes]
        self.layers = nn.ModuleList(map(Layer, inputs, shapes))
        self.head = nn.Conv2d(inputs[-1], whole_blocks(TRAIT_OUTPUTS + 1 + len(classes)), 1)
        self.table_head = nn.Linear(inputs[-1], whole_blocks(len(table))) if table else None
        self.to(memory_format=torch.channels_last)  # type: ignore[call-overload]

    def forward(self, ink: Tensor) -> tuple[Tensor, Tensor]:
        """From (lines, 1, rows, columns) in 0..1 to outputs and features, as (lines, frames, n)."""
        for layer in self.layers:
            ink = layer(ink)
        return self.head(ink).squeeze(2).transpose(1, 2), ink.squeeze(2).transpose(1, 2)

    def inherit(self, parent: "Network") -> None:
        """Takes a parent's layers, and starts each class from the one that is most like it."""
        self.layers.load_state_dict(parent.layers.state_dict())
        if self.table_head and parent.table_head and self.table == parent.table:
            self.table_head.load_state_dict(parent.table_head.state_dict())
        rows = {name: TRAIT_OUTPUTS + 1 + i for i, name in enumerate(parent.classes)}
        assert self.head.bias is not None and parent.head.bias is not None
        weight, bias = self.head.weight.data, self.head.bias.data
        # A new class starts as the mean of the old, most of which are rare and so held far down.
        weight += parent.head.weight.data[TRAIT_OUTPUTS + 1:].mean(0)
        bias += parent.head.bias.data[TRAIT_OUTPUTS + 1:].mean()
        like = [*range(TRAIT_OUTPUTS + 1), *(
            rows.get(name, rows.get(unicodedata.normalize("NFKD", name)[0], -1) if len(name) == 1
                     else -1) for name in self.classes)]
        for row, source in enumerate(like):
            if source >= 0:
                is_new = row > TRAIT_OUTPUTS and self.classes[row - TRAIT_OUTPUTS - 1] not in rows
                weight[row] = parent.head.weight.data[source]
                bias[row] = parent.head.bias.data[source] - NEWCOMER_HANDICAP * is_new
