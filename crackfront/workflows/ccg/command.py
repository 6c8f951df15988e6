"""`crackfront ccg`."""

import crackfront
from crackfront.flags.progress import show_progress
from crackfront.flags.shared import AsJson, CaseFile, OutputFolder, Overwrite, Workers, finish, tell


def command(
    case: CaseFile,
    output: OutputFolder,
    overwrite: Overwrite = False,
    as_json: AsJson = False,
    workers: Workers = None,
) -> None:
    """Reduce creep crack growth tests to da/dt against C*, and write the report.

    The case file names each test's record, and gives the specimen and the material. The report gives the growth law
    by the standard's formulas, and the validity of each test. Beside that stands a best estimate of C* in three
    dimensions, with its uncertainty.

    To write the case from your own files, run `crackfront init`. For an example, run `crackfront example ccg`.
    """
    with show_progress("ccg") as progress:
        result = crackfront.ccg(case, workers=workers, progress=progress)
    finish(result, output, overwrite, as_json)
    if not as_json:
        tell(f"\nReport: {output / 'report.pdf'}, with report.html and results.xlsx beside it")
