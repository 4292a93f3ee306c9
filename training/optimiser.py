"""Muon (Jordan and others, 2024): momentum, orthogonalised so that all directions learn alike."""
import math
from typing import Any

import torch
from torch import Tensor

from .network import Network

MOMENTUM = 0.95
#: For each unit of rate, which is Adam's: a step of the hidden weights as a part of their size.
RELATIVE_STEP = 1
WEIGHT_DECAY = 0.03


def orthogonalised(matrix: Tensor) -> Tensor:
    """Five Newton-Schulz steps, which bring every singular value near 1."""
    matrix = matrix / (torch.linalg.norm(matrix) + 1e-7)
    for _ in range(5):
        gram = matrix @ matrix.T
        step = torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315)
        matrix = torch.addmm(matrix, step, matrix, beta=3.4445)
    return matrix


class Optimiser:
    """Muon for the hidden weights; Adam for the first layer, the heads and the biases."""

    def __init__(self, network: Network, precision: torch.dtype) -> None:
        self.precision = precision
        weights = [layer.conv.weight for layer in list(network.layers)[1:]]
        self.velocities = {w: torch.zeros_like(w) for w in weights if w.requires_grad}
        self.sizes = [float(weight.square().mean().sqrt()) for weight in self.velocities]
        others = [p for p in network.parameters() if p.requires_grad and p not in self.velocities]
        self.adam = torch.optim.AdamW(others, betas=(0.9, 0.99), weight_decay=0.005)

    def step(self, rate: float) -> None:
        self.adam.param_groups[0]["lr"] = rate
        self.adam.step()
        for (weight, velocity), size in zip(self.velocities.items(), self.sizes):
            assert weight.grad is not None
            velocity.lerp_(weight.grad, 1 - MOMENTUM)
            ahead = weight.grad.lerp(velocity, MOMENTUM).permute(0, 2, 3, 1)
            update = orthogonalised(ahead.flatten(1).to(self.precision)).float()
            length = rate * RELATIVE_STEP * size * math.sqrt(max(update.shape))
            weight.data.mul_(1 - rate * WEIGHT_DECAY)
            weight.data.add_(update.view(ahead.shape).permute(0, 3, 1, 2), alpha=-length)

    def state(self) -> dict[str, Any]:
        return {"adam": self.adam.state_dict(), "velocities": list(self.velocities.values()),
                "sizes": self.sizes}

    def restore(self, state: dict[str, Any]) -> None:
        self.adam.load_state_dict(state["adam"])
        self.velocities = dict(zip(self.velocities, state["velocities"]))
        self.sizes = state["sizes"]
