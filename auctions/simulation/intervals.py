"""95% intervals that are valid for the way in which samples are drawn."""

import math
from collections.abc import Sequence
from statistics import fmean

from scipy.special import stdtrit

_SKEW_ALLOWANCE = 3
"""Hall's expansion for a symmetric interval gives about 1, for the true skew. A sample that is
short of rare figures understates the skew as well, and 3 makes up for that."""
_NOISE = 1e-9


def interval(
    figures: Sequence[float], batches: int, at_stake: float = 0, reversal: float = 0
) -> tuple[float, float, float]:
    """The mean, and the two ends of its interval. Figure `n` is from batch `n % batches`.

    Only whole batches are independent, so Student's interval is taken over those. It is too narrow
    for skewed figures, such as gains that are mostly 0, and is widened by their skew. Where they
    show no spread at all, a rare sample could still have differed, by as much as is `at_stake`.
    Where they all lean one way, it could have gone the other, by as much as `reversal`.
    """
    count, mean = len(figures), fmean(figures)
    errors = [figure - mean for figure in figures]
    unseen = 1 - 0.05 ** (1 / count)  # Anything likelier would have been seen 19 times in 20.
    spread = math.hypot(*(math.fsum(errors[batch::batches]) for batch in range(batches)))
    if spread > _NOISE * max(map(abs, figures)):
        standard_error = spread / count * math.sqrt(batches / (batches - 1))
        size = math.hypot(*errors)
        skew = math.fsum((error / size) ** 3 for error in errors)  # That of the mean.
        student = float(stdtrit(batches - 1, 0.975))
        margin = student * standard_error * (1 + _SKEW_ALLOWANCE * skew**2)
        if not min(figures) < 0 < max(figures):
            margin = max(margin, unseen * reversal)
    else:
        margin = unseen * max(at_stake, max(figures) - min(figures))
    mean, low, high = (round(x, 10) + 0.0 for x in (mean, mean - margin, mean + margin))
    return mean, low, high
