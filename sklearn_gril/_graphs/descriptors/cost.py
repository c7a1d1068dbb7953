"""A warning before work that a user might take for a hang."""

import warnings

_PATIENCE_SECONDS = 120


def warn_if_slow(seconds: float, descriptor: object, advice: str) -> None:
    """`seconds` is a rough estimate for one graph, on one core."""
    if seconds > _PATIENCE_SECONDS:
        warnings.warn(
            f"{descriptor!r} may take about {seconds / 60:,.0f} minutes on one of "
            f"these graphs. {advice}",
            UserWarning,
            stacklevel=2,
        )
