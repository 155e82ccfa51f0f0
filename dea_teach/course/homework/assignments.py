"""The package's assignments, in every edition that a folder may have been set from.

A late student is given the edition that their class has. So a released edition never changes:
to add or to mend a question, append an edition.
"""

from .first_edition import FIRST_EDITION
from .questions import Assignment, HomeworkQuestion, WrongAnswer
from .second_edition import SECOND_EDITION

__all__ = ["ASSIGNMENTS", "EDITIONS", "Assignment", "HomeworkQuestion", "WrongAnswer"]

EDITIONS = {1: FIRST_EDITION, 2: SECOND_EDITION}
ASSIGNMENTS = EDITIONS[max(EDITIONS)]
