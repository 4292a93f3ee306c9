"""Quantises a network into the file that docs/model.md describes, and reads one back."""
import json
import struct
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from .common import FULL_INK, ROWS, Geometry
from .network import Network, Shape

FORMAT_VERSION = 2
#: Logits leave the kernels as 16-bit integers in units of 1/128.
LOGIT_SCALE = 128
#: What the largest activations are worth when a file is read back. Typical ones are then near 1.
PEAK = 5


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


def heads(network: Network) -> list[tuple[Tensor, Tensor]]:
    """The weights, as those of convolutions, and the biases."""
    return [(head.weight.data.view(len(head.weight), -1, 1, 1), head.bias.data)
            for head in (network.head, network.table_head) if head and head.bias is not None]


def write_model(network: Network, calibration: Tensor, path: Path) -> None:
    """`calibration` is a batch of ink from which the range of each activation is measured."""
    blobs, activations, steps = [], calibration, torch.tensor([1 / FULL_INK])
    with torch.no_grad():
        for layer in network.layers:
            activations = layer(activations)
            steps_in, steps = steps, step_sizes(activations)
            blobs.append(pack(layer.conv.weight, layer.conv.bias, steps_in, steps,
                              layer.shape.residual))
        blobs += [pack(weight, bias, steps, torch.full_like(bias, 1 / LOGIT_SCALE), False)
                  for weight, bias in heads(network)]
    shapes = [layer.shape for layer in network.layers] + [Shape(len(network.head.weight), (1, 1))]
    text_height, baseline, squeeze = network.geometry
    description = json.dumps({
        "classes": network.classes, "table": network.table, "rows": ROWS, "textHeight": text_height,
        "baseline": baseline, "squeeze": squeeze, "logitScale": LOGIT_SCALE,
        "layers": [shape._asdict() for shape in shapes],
    }, ensure_ascii=False, separators=(",", ":")).encode()
    partial = path.with_suffix(".partial")
    partial.write_bytes(b"PLNN" + struct.pack("<II", FORMAT_VERSION, len(description))
                        + description + b"".join(blobs))
    partial.replace(path)


def unpack(blob: memoryview, weight: Tensor, bias: Tensor, steps_in: Tensor, step_out: float
           ) -> tuple[memoryview, Tensor]:
    """Fills a layer's weights. Returns the rest of the file, and the steps of its outputs."""
    channels, inputs, rows, columns = weight.shape
    size = channels * (12 + inputs * rows * columns)
    blocks = np.frombuffer(blob[:size], np.int8).reshape(channels // 8, -1)
    header = torch.from_numpy(blocks[:, :96].copy().view("<f4")).view(-1, 3, 8)
    scale, offset, skip = header.transpose(0, 1).flatten(1)
    integers = torch.from_numpy(blocks[:, 96:].copy()).view(channels // 8, -1, 8, 4).transpose(1, 2)
    steps = steps_in / skip if skip.any() else torch.full_like(bias, step_out)
    weight.copy_(integers.reshape(channels, columns, rows, inputs).permute(0, 3, 2, 1)
                 * (scale * steps)[:, None, None, None] / steps_in[None, :, None, None])
    bias.copy_(offset * steps)
    return blob[size:], steps


def read_model(path: Path) -> Network:
    """The network in floating point, so that training can carry on from a shipped file."""
    data = path.read_bytes()
    version, length = struct.unpack_from("<II", data, 4)
    assert data[:4] == b"PLNN" and version == FORMAT_VERSION, f"{path} is of another format"
    about, blob = json.loads(data[12:12 + length]), memoryview(data)[12 + length:]
    shapes = tuple(Shape(**{key: tuple(value) if isinstance(value, list) else value
                            for key, value in layer.items()}) for layer in about["layers"][:-1])
    network = Network(shapes, tuple(about["classes"]), about["table"],
                      Geometry(about["textHeight"], about["baseline"], about["squeeze"]))
    steps = torch.tensor([1 / FULL_INK])
    for layer in network.layers:
        blob, steps = unpack(blob, layer.conv.weight.data, layer.conv.bias.data, steps,
                             PEAK / FULL_INK)
    for weight, bias in heads(network):
        blob, _ = unpack(blob, weight, bias, steps, 1 / LOGIT_SCALE)
    return network
