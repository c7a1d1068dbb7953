"""It needs pandas, so only `group_clouds` imports it."""

from typing import Any

import pandas as pd


class AnnotatedSeries(pd.Series):
    """A Series of AnnData that can be printed. pandas would index each, and fail."""

    @property
    def _constructor(self) -> Any:
        return AnnotatedSeries

    def __repr__(self) -> str:
        items = [
            f"AnnData of {len(item):,} rows" if hasattr(item, "obsm") else item
            for item in self
        ]
        return repr(pd.Series(items, index=self.index, name=self.name))
