"""The size of sample past which the lab answers without its slow parts.

benchmarks/workbench.py measures what the lab and its report take on either side of it.
"""

from ...samples.sample import Sample

MOST_ROWS = 3_000
# Cost, revenue and directional scores do not use the radial solver. Their intervals take a time
# that grows about with the square of the rows, and would take minutes at the limit above.
MOST_ROWS_TO_RESAMPLE_PROGRAMS = 1_000


def is_large(sample: Sample) -> bool:
    """Whether the sample has too many rows for the lab's slow parts."""
    return len(sample) > MOST_ROWS
