"""Muon (Jordan and others, 2024): momentum, orthogonalised so that all directions learn alike."""
import math
from typing import Any

import torch
from torch import Tensor, nn

MOMENTUM = 0.95
WEIGHT_DECAY = 0.04


def orthogonalised(matrix: Tensor) -> Tensor:
    """Five Newton-Schulz steps, which bring every singular value near 1."""
    matrix = matrix / (torch.linalg.norm(matrix) + 1e-7)
    for _ in range(5):
        gram = matrix @ matrix.T
        matrix = 3.4445 * matrix + (2.0315 * (gram @ gram) - 4.775 * gram) @ matrix
    return matrix


class Optimiser:
    """Muon for the hidden weights; Adam for the first layer, the head and the norms."""

    def __init__(self, network: nn.Module, precision: torch.dtype) -> None:
        self.precision = precision
        weights = [p for p in network.parameters() if p.dim() == 4][1:-1]
        self.velocities = {weight: torch.zeros_like(weight) for weight in weights}
        others = [p for p in network.parameters() if p not in self.velocities]
        self.adam = torch.optim.AdamW(others, betas=(0.9, 0.99), weight_decay=0.005)

    def step(self, rate: float) -> None:
        self.adam.param_groups[0]["lr"] = rate
        self.adam.step()
        for weight, velocity in self.velocities.items():
            assert weight.grad is not None
            velocity.lerp_(weight.grad, 1 - MOMENTUM)
            ahead = weight.grad.lerp(velocity, MOMENTUM).permute(0, 2, 3, 1)
            update = orthogonalised(ahead.flatten(1).to(self.precision)).float()
            # This factor gives the update the size that Adam's would have, so one rate serves both.
            size = 0.2 * math.sqrt(max(update.shape))
            weight.data.mul_(1 - rate * WEIGHT_DECAY)
            weight.data.add_(update.view(ahead.shape).permute(0, 3, 1, 2), alpha=-rate * size)

    def state(self) -> dict[str, Any]:
        return {"adam": self.adam.state_dict(), "velocities": list(self.velocities.values())}

    def restore(self, state: dict[str, Any]) -> None:
        self.adam.load_state_dict(state["adam"])
        self.velocities = dict(zip(self.velocities, state["velocities"]))
