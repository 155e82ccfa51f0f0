"""Running a cvxpy program, written for one unit, for all units.

| Module | Job |
|---|---|
| `loop` | goes through the units |
| `subsamples` | goes through the units, against many subsamples of the peers |
| `template`, `stand_in` | the fast way: build the program once, and change its numbers |
| `standard_form` | from a cvxpy problem to bare numbers, and back to its variables |
| `nonlinear` | convex programs that are not linear |
| `last_resort` | cvxpy's own `solve`, checked through its public interface alone |
"""

from .loop import run
from .subsamples import run_on_subsamples

__all__ = ["run", "run_on_subsamples"]
