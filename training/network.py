"""The networks: convolutions that fold a line into a sequence, then widen its context."""
from typing import NamedTuple

import torch
from torch import Tensor, nn

from .common import OUTPUTS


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
                              (1, shape.dilation), bias=False)
        self.norm = nn.BatchNorm2d(shape.channels, momentum=0.02)
        nn.init.constant_(self.norm.weight, 0.4 if shape.residual else 1)

    def forward(self, before: Tensor) -> Tensor:
        after = self.norm(self.conv(before))
        return torch.relu_(after.add_(before) if self.shape.residual else after)


class Network(nn.Module):
    def __init__(self, shapes: tuple[Shape, ...]) -> None:
        super().__init__()
        inputs = [1] + [shape.channels for shape in shapes]
        self.layers = nn.ModuleList(map(Layer, inputs, shapes))
        self.head = nn.Conv2d(inputs[-1], OUTPUTS, 1)
        self.to(memory_format=torch.channels_last)  # type: ignore[call-overload]

    def forward(self, ink: Tensor) -> Tensor:
        """From (lines, 1, rows, columns) in 0..1 to (lines, frames, outputs)."""
        for layer in self.layers:
            ink = layer(ink)
        logits: Tensor = self.head(ink)
        return logits.squeeze(2).transpose(1, 2)
