"""Jobs for the runner, in a module that its processes can import."""

import time


def endless(*, progress):
    progress("Counting", 1, 2)
    time.sleep(300)


def allocate(size, *, progress):
    return len(bytearray(size))


def fail(error, *, progress):
    raise error
