"""A builder: from each sample to the bifiltration of one pair of axes."""

from typing import Any

from .._axes.scales import check_scales
from .._utils.validation import check_flag, check_pair
from .converter import Converter
from .kind_mixin import KindMixin


class Builder(KindMixin, Converter):
    x: Any
    y: Any
    scale: Any
    reverse: Any

    def _fit(self, X: Any) -> list[Any]:
        reverse = check_pair("reverse", self.reverse, check_flag)
        pairs, scales = [(self.x, self.y)], check_scales(self.scale)
        return self._fit_kind(X, pairs=pairs, scales=scales, reverse=reverse)
