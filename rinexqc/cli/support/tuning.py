"""Settings of the whole process. They are the program's to make, never the library's."""

import gc
import os
import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from glibc's malloc.h


def tune_process() -> None:
    # Nothing here is large enough for numpy's thread pool to repay the time it takes to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage.
    gc.set_threshold(100_000, 2, 10)
    if sys.platform == "linux":
        import ctypes

        # By default, glibc returns each block's arrays to the kernel and faults them in again.
        if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
            mallopt(_M_MMAP_THRESHOLD, 16 << 20)
            mallopt(_M_TRIM_THRESHOLD, 64 << 20)
