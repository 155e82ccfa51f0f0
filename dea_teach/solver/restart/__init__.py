"""One unit's linear program against many subsamples, each restarted from the full sample's optimum.

Taking peers away leaves the full sample's shadow prices feasible in the dual program. So the dual
simplex can start from that optimum's basis, whatever the program, and needs only a few pivots.

| Module | Job |
|---|---|
| `start` | writes the program as the compiled simplex needs it, and finds that basis |
| `kernel` | goes through the subsamples, and proves each answer |
"""

from .start import solve_on_subsamples

__all__ = ["solve_on_subsamples"]
