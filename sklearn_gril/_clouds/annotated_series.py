"""It needs pandas, so only `group_clouds` imports it."""

from typing import Any

import pandas as pd


class AnnotatedSeries(pd.Series):
    """To print an AnnData, pandas would index each of its rows, which can fail."""

    @property
    def _constructor(self) -> Any:
        return AnnotatedSeries

    def __repr__(self) -> str:
        items = [
            f"AnnData of {len(item):,} rows" if hasattr(item, "obsm") else item
            for item in self
        ]
        return repr(pd.Series(items, index=self.index, name=self.name))
