"""All that the page takes from inside the workflows, so that it checks and shows what they themselves would."""

from crackfront.cases.loading import Case
from crackfront.workflows.ccg.case import CcgCase
from crackfront.workflows.ccg.run import _measure as measure
from crackfront.workflows.init.crack_tests import crack_test
from crackfront.workflows.init.finding import LabFile
from crackfront.workflows.init.kinds import Kind, kind_of
from crackfront.workflows.init.lines import Line
from crackfront.workflows.predict.case import PredictCase
from crackfront.workflows.study.case import StudyCase
from crackfront.workflows.study.report import RANKING, verdict

__all__ = ["CASES", "RANKING", "Kind", "LabFile", "Line", "crack_test", "kind_of", "measure", "verdict"]

CASES: dict[str, type[Case]] = {"ccg": CcgCase, "study": StudyCase, "predict": PredictCase}
