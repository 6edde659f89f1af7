"""The one rule by which every claim is judged."""

from typing import Literal

Relation = Literal["=", "<=", ">="]
VERDICTS = ("reproduced", "partly", "not reproduced")
#: A claim that misses by at most this many tolerances holds in part.
PARTLY = 3


def judge(measured: float, relation: Relation, claimed: float, tolerance: float) -> str:
    """Return the verdict on the claim `measured <relation> claimed`.

    >>> [judge(slope, "<=", -1.5, 0.1) for slope in (-2.0, -1.45, -1.3, -0.5)]
    ['reproduced', 'reproduced', 'partly', 'not reproduced']
    """
    miss = {"=": abs(measured - claimed), "<=": measured - claimed, ">=": claimed - measured}
    if miss[relation] <= tolerance:
        return VERDICTS[0]
    return VERDICTS[1] if miss[relation] <= PARTLY * tolerance else VERDICTS[2]
