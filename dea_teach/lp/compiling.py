"""How numba compiles the solver."""

from numba import njit

compiled = njit(error_model="numpy", fastmath={"contract"})
# For the steps of a pivot. Inlining everything would double the time to compile.
inlined = njit(error_model="numpy", fastmath={"contract"}, forceinline=True)
# For a function with one caller. numba optimises all that a function calls anew, at every level.
merged = njit(error_model="numpy", fastmath={"contract"}, inline="always")
# Lets a search for the largest number use vector instructions. A NaN may then give a wrong place,
# which costs only time: the answer will have no proof.
assuming_numbers = njit(error_model="numpy", fastmath={"nnan", "nsz"})
# numba renews a function's cache only when its own file changes, though the cache holds all that
# it calls. So a file that uses this carries a checksum of that code, which a test keeps current.
cached = njit(error_model="numpy", fastmath={"contract"}, cache=True)
