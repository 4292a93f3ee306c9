"""Quantises the network and writes it in the layout that docs/model.md describes."""
import json
import struct
from pathlib import Path

import torch
from torch import Tensor

from .common import ALPHABET, BASELINE, FULL_INK, OUTPUTS, ROWS, SQUEEZE, TEXT_HEIGHT
from .network import Network, Shape

FORMAT_VERSION = 1
#: Logits leave the kernels as 16-bit integers in units of 1/128.
LOGIT_SCALE = 128


def step_sizes(activations: Tensor) -> Tensor:
    """What one integer step is worth in each channel. The rarest peaks are clipped."""
    values = activations.transpose(0, 1).flatten(1)
    peaks: Tensor = values.topk(max(1, values.shape[1] // 20_000), dim=1).values[:, -1]
    return peaks.clamp(min=peaks.max().item() / 50) / FULL_INK


def pack(weight: Tensor, bias: Tensor, steps_in: Tensor, steps_out: Tensor, residual: bool
         ) -> bytes:
    weight = (weight * steps_in[None, :, None, None]).permute(0, 3, 2, 1).flatten(1)
    scale = weight.abs().amax(1).clamp(min=1e-12) / 127
    integers = (weight / scale[:, None]).round().to(torch.int8)
    skip = steps_in if residual else torch.zeros_like(bias)
    header = torch.stack([scale, bias, skip]) / steps_out
    return b"".join(
        bytes(header[:, first:first + 8].numpy().astype("<f4").tobytes()
              + integers[first:first + 8].reshape(8, -1, 4).transpose(0, 1).numpy().tobytes())
        for first in range(0, len(bias), 8))


def export(network: Network, calibration: Tensor, path: Path) -> None:
    """`calibration` is a batch of ink from which the range of each activation is measured."""
    network.eval()
    blobs, shapes = [], []
    activations, steps = calibration, torch.tensor([1 / FULL_INK])
    with torch.no_grad():
        for layer in network.layers:
            activations = layer(activations)
            norm, steps_in, steps = layer.norm, steps, step_sizes(activations)
            gain = norm.weight / (norm.running_var + norm.eps).sqrt()
            blobs.append(pack(layer.conv.weight * gain[:, None, None, None],
                              norm.bias - norm.running_mean * gain, steps_in, steps,
                              layer.shape.residual))
            shapes.append(layer.shape)
        assert network.head.bias is not None
        blobs.append(pack(network.head.weight, network.head.bias, steps,
                          torch.full((OUTPUTS,), 1 / LOGIT_SCALE), False))
        shapes.append(Shape(OUTPUTS, (1, 1)))
    description = json.dumps({
        "alphabet": ALPHABET, "rows": ROWS, "textHeight": TEXT_HEIGHT, "baseline": BASELINE,
        "squeeze": SQUEEZE, "logitScale": LOGIT_SCALE,
        "layers": [shape._asdict() for shape in shapes]}).encode()
    partial = path.with_suffix(".partial")
    partial.write_bytes(b"PLNN" + struct.pack("<II", FORMAT_VERSION, len(description))
                        + description + b"".join(blobs))
    partial.replace(path)
