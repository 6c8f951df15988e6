"""`crackfront fcg`."""

import crackfront
from crackfront.flags.shared import AsJson, CaseFile, OutputFolder, Overwrite, finish


def command(
    case: CaseFile, output: OutputFolder, overwrite: Overwrite = False, as_json: AsJson = False
) -> None:
    """Find da/dN against delta K from a fatigue crack growth test, or predict a life.

    The case file gives the specimen, the load cycle and a record of crack length against cycles. The laws of
    Paris, Forman and Elber are fitted to the growth rates. If the case asks for it, crack closure is read from
    load-displacement loops, and a life is predicted with and without a weld's residual stress.

    For a case to start from, run `crackfront example fcg` or `crackfront example fcg-weld`.
    """
    finish(crackfront.fcg(case), output, overwrite, as_json)
