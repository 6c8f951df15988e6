"""A replay's slopes, with those of loading afresh wherever the replay has none."""

from dataclasses import replace

import numpy as np

from crackfront.common.findings import Finding, warning
from crackfront.creep.partitions.partition import Slopes

_BY_ROW = ("elastic", "plastic", "plastic_j", "at_gauge", "wake")


def filled(replayed: Slopes | Exception, afresh: Slopes) -> Slopes:
    if isinstance(replayed, Exception):
        return replace(afresh, findings=(not_replayed("The best estimate", str(replayed)),))
    is_blank = np.isnan(replayed.plastic)
    # That the replay ends early is no longer a loss of rows.
    findings = [each for each in replayed.findings if each.code != "rows-without-c-star"]
    if count := int((is_blank & np.isfinite(afresh.plastic)).sum()):
        findings.append(not_replayed(f"The best estimate of {count} row(s)", f"{replayed.gap}."))
    rows = {name: np.where(is_blank, getattr(afresh, name), getattr(replayed, name)) for name in _BY_ROW}
    return replace(replayed, findings=tuple(findings), **rows)


def not_replayed(subject: str, cause: str) -> Finding:
    return warning(
        "best-not-replayed",
        f"{subject} falls back from the replay to loading each crack length afresh, and its "
        f"interval allows for that. The cause: {cause}",
    )
