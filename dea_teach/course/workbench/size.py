"""The size of sample past which the lab answers without its slow parts."""

from ...samples.sample import Sample

# Up to here every row can have a tooltip, and the slowest questions take seconds, not minutes.
MOST_ROWS = 3_000


def is_large(sample: Sample) -> bool:
    """Whether the sample has too many rows for the lab's slow parts."""
    return len(sample.labels) > MOST_ROWS
