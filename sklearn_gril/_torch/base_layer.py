"""What the layers share."""

from typing import Any

import numpy as np
import torch
from numpy.typing import ArrayLike
from torch import Tensor, nn

from .._complex.bifiltration import Bifiltration
from .._gril.arguments import check_range, make_plan
from .._gril.reach import check_each
from .._utils.batches import Jobs
from .._utils.state import checking_state, open_state, seal_state, with_defaults
from .._utils.validation import check_flag
from .complexes import linearize
from .gradient import as_output, attach
from .values import is_differentiated, to_numpy


class StoredModule(nn.Module):
    """A module whose pickles get the defaults of arguments added since."""

    verbose = 0

    def __getstate__(self) -> dict[str, Any]:
        return seal_state(super().__getstate__())

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = with_defaults(type(self), open_state(type(self), state))
        state.pop("centers", None)  # PyTorch keeps that among its tensors
        super().__setstate__(state)
        with checking_state(type(self)):
            self._check_arguments()

    def _check_arguments(self) -> None:
        raise NotImplementedError


class BaseLayer(StoredModule):
    centers: Tensor

    def __init__(
        self,
        *,
        n_centers: int | tuple[int, int] = 10,
        centers: ArrayLike | Tensor | None = None,
        learn_centers: bool = False,
        ell: int | tuple[int, ...] = 2,
        k_max: int = 5,
        pooling: str | tuple[str, ...] = (),
        homology_dimensions: int | tuple[int, ...] = (0, 1),
        n_jobs: int | None = None,
    ) -> None:
        super().__init__()
        self.n_centers, self.n_jobs = n_centers, n_jobs
        self.learn_centers = check_flag("learn_centers", learn_centers)
        self.ell, self.k_max, self.homology_dimensions = ell, k_max, homology_dimensions
        self.pooling = pooling
        self._expects_unit_square = centers is None
        plan = self._plan(centers)
        self.out_features, self.feature_shape = plan.n_features, plan.shape
        if learn_centers:
            self.centers = nn.Parameter(torch.from_numpy(plan.centers))
        else:
            self.register_buffer("centers", torch.from_numpy(plan.centers))

    def _plan(self, centers: Any) -> Any:
        return make_plan(
            grid_resolution=None,
            n_centers=self.n_centers,
            centers=to_numpy(centers) if isinstance(centers, Tensor) else centers,
            ell=self.ell,
            k_max=self.k_max,
            pooling=self.pooling,
            homology_dimensions=self.homology_dimensions,
        )

    def _rows(self, samples: list[Bifiltration], values: Tensor) -> Tensor:
        plan = self._plan(self.centers)
        check_range(plan, samples)
        if self._expects_unit_square:
            check_each(samples)
        found = linearize(plan, samples, Jobs.of(self), self._wants_gradient(values))
        rows = attach(plan, found, values[:, 0], values[:, 1], self.centers)
        return as_output(rows, values.dtype, values.device)

    def _apply(self, fn: Any, *args: Any, **kwargs: Any) -> Any:
        """The centres go to a device that has no double precision in single."""
        try:
            fn(self.centers.detach()[:0])
        except TypeError:
            self.centers.data = self.centers.data.float()
        return super()._apply(fn, *args, **kwargs)

    def _wants_gradient(self, *inputs: Tensor) -> bool:
        return any(map(is_differentiated, [*inputs, self.centers]))

    def extra_repr(self) -> str:
        return f"ell={self.ell}, k_max={self.k_max}, out_features={self.out_features}"

    def _check_arguments(self) -> None:
        # The values of the centres are checked in every pass.
        plan = self._plan(np.zeros(self.centers.shape))
        if (plan.n_features, plan.shape) != (self.out_features, self.feature_shape):
            raise ValueError("Its centres and arguments do not fit its features.")
        check_flag("_expects_unit_square", self._expects_unit_square)


class PooledLayer(BaseLayer):
    """A layer whose defaults suit samples with many small pieces and holes."""

    def __init__(
        self,
        n_centers: int | tuple[int, int] = 6,
        *,
        centers: ArrayLike | Tensor | None = None,
        learn_centers: bool = False,
        ell: int | tuple[int, ...] = 1,
        k_max: int = 2,
        pooling: str | tuple[str, ...] = ("sum",),
        homology_dimensions: int | tuple[int, ...] = (0, 1),
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(
            n_centers=n_centers,
            centers=centers,
            learn_centers=learn_centers,
            ell=ell,
            k_max=k_max,
            pooling=pooling,
            homology_dimensions=homology_dimensions,
            n_jobs=n_jobs,
        )
