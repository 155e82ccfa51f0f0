"""What the path of a file in a course system's zip says: whose it is, and when it came."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

from ...files.text import spelling
from .roster import Enrolled, ids_of

# How each system begins the name of a file or a folder. The student chose only what follows.
BLACKBOARD = re.compile(r"(?P<account>.+?)_(attempt|Versuch)_(?P<time>\d{4}(-\d\d){5})")
MOODLE = re.compile(r"(?P<name>.*?)_(?P<account>\d+)_assignsubmission_")
BRIGHTSPACE = re.compile(r"(?P<account>\d+)-\d+ - (?P<name>.+?) ?- (?P<time>[^-]*\d{4}[^-]*)")
# Blackboard's zip itself is called "gradebook_", and then the course, which may be two numbers.
CANVAS = re.compile(r"(?!gradebook_)(?P<name>[^\sA-Z_]*)_((?i:late)_)?(?P<account>\d+)_\d+_")
RECEIPT_NAME = re.compile(r"Name: (?P<name>.+) \(")
TIME_FORMATS = (
    "%Y-%m-%d-%H-%M-%S",
    "%b %d %Y %I%M %p",
    "%B %d %Y %I%M %p",
    "%d %b %Y %I%M %p",
    "%d %B %Y %I%M %p",
    "%d %b %Y %H%M",
    "%d %B %Y %H%M",
)
# In a name that a student chose, a shorter id could as well be the week or the year.
SHORTEST_TELLING_ID = 5


class Stamp(NamedTuple):
    """What a system wrote into a path. `system` is the pattern that found it."""

    system: re.Pattern[str]
    account: str
    name: str
    time: datetime | None


def _time(text: str) -> datetime | None:
    plain = re.sub(r"[,:_]", "", spelling(text))
    # Brightspace writes 1:26 as 126, which would be read as 12:06.
    padded = re.sub(r" (\d{3})\b", r" 0\1", plain)
    for time_format in TIME_FORMATS:
        with suppress(ValueError):
            return datetime.strptime(padded, time_format)
    return None


def _parts(path: str) -> list[str]:
    return re.split(r"[/\\]", unicodedata.normalize("NFC", path))


def _stamp(path: str) -> Stamp | None:
    """Read the outermost part that a system named, since a student may have named the others."""
    for part in _parts(path):
        matches = [system.match(part) for system in (BLACKBOARD, MOODLE, BRIGHTSPACE, CANVAS)]
        # If two forms fit, the longer reaches into the name that the student chose.
        match = min(filter(None, matches), key=lambda match: match.end(), default=None)
        if match:
            fields = match.groupdict()
            time = _time(fields.get("time", ""))
            return Stamp(match.re, spelling(match["account"]), fields.get("name", ""), time)
    return None


def words(text: str) -> list[str]:
    """Split a text into words without case or Latin accents. Other scripts keep their signs."""
    plain = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spelling(text)))
    letters = [sign if unicodedata.category(sign)[0] in "LMN" else " " for sign in plain]
    return "".join(letters).split()


def _orders(name: str) -> list[list[str]]:
    """List the name's words with each in turn at the front, as a surname may be put."""
    name_words = words(name)
    return [name_words[first:] + name_words[:first] for first in range(len(name_words))]


def _holders(stamp: Stamp, students: Sequence[Enrolled]) -> list[Enrolled]:
    """Find the students who have the stamp's account among their ids."""

    def fit(identifier: str) -> int:
        if stamp.system is BLACKBOARD:
            # The assignment's title comes first, and both may hold underscores.
            fits = stamp.account.endswith(f"_{identifier}")
        elif stamp.system is MOODLE:
            # The worksheet has a word before this number, as in "Participant 88101".
            fits = bool(re.fullmatch(rf"(\D+ |teilnehmer/in){stamp.account}", identifier))
        else:
            fits = stamp.account == identifier
        return len(identifier) if fits else 0

    fits = [max(map(fit, ids_of(student)), default=0) for student in students]
    best = max(fits, default=0)
    return [student for student, length in zip(students, fits, strict=True) if length == best > 0]


def _stamped(stamp: Stamp, students: Sequence[Enrolled]) -> list[Enrolled]:
    letters = "".join(words(stamp.name))
    named = [student for student in students if letters in map("".join, _orders(student.name))]
    holders = _holders(stamp, students)
    both = [student for student in holders if student in named]
    # A system's number may by chance be another student's id in the instructor's own list.
    return both or holders + named


def _mentioned(part: str, students: Sequence[Enrolled]) -> list[Enrolled]:
    """Find those whose id, or else whole name, is in the part and not just within a longer one."""
    text = f" {' '.join(words(part))} "
    by_id: list[tuple[str, Enrolled]] = []
    by_name: list[tuple[str, Enrolled]] = []
    for student in students:
        for identifier in ids_of(student):
            if len(identifier) >= SHORTEST_TELLING_ID:
                by_id.append((f" {' '.join(words(identifier))} ", student))
        by_name += [(f" {' '.join(order)} ", student) for order in _orders(student.name)]
    # A user name such as "ann.lee" is also the name of any other Ann Lee.
    names = " ".join(phrase for phrase, _ in by_name)
    by_id = [
        (phrase, student) for phrase, student in by_id if phrase in text and phrase not in names
    ]
    for phrases in (by_id, by_name):
        present = {phrase for phrase, _ in phrases if phrase in text}
        longest = {
            phrase for phrase in present if not any(phrase in other for other in present - {phrase})
        }
        if longest:
            mentioned = [student for phrase, student in phrases if phrase in longest]
            return [student for student in students if student in mentioned]
    return []


def account(path: str) -> str | None:
    """Return the account from which a system says that the file came, if a system named it."""
    stamp = _stamp(path)
    return stamp.account if stamp else None


def _name_on_receipt(stamp: Stamp, receipts: Mapping[str, bytes]) -> str:
    for path, content in receipts.items():
        match = RECEIPT_NAME.match(content[:500].decode("utf-8-sig", errors="replace"))
        if match and account(path) == stamp.account:
            return match["name"]
    return ""


def whose(
    path: str, students: Sequence[Enrolled], receipts: Mapping[str, bytes] | None = None
) -> list[Enrolled]:
    """Return the students who may have handed the file in. Of several, it cannot be told which.

    Where a system named the file, only its word counts. Blackboard gives a user name alone, so
    if the roster lacks those, the name is taken from the `receipts`, which are under their paths.
    """
    stamp = _stamp(path)
    if stamp:
        senders = _stamped(stamp, students)
        if not senders and receipts:
            senders = _stamped(stamp._replace(name=_name_on_receipt(stamp, receipts)), students)
        return senders
    for part in _parts(path):
        if mentioned := _mentioned(part, students):
            return mentioned
    return []


def is_receipt(path: str) -> bool:
    """Tell whether the system wrote the file itself: Blackboard's receipt, or an index."""
    *folders, name = _parts(path)
    if name.lower() == "index.html":
        return _stamp("/".join(folders)) is None
    attempt = BLACKBOARD.match(name)
    return attempt is not None and name[attempt.end() :] == ".txt"


def latest(paths: Sequence[str]) -> list[str]:
    """Return the paths of the last attempt, or all of them if their order cannot be told.

    Only one account's attempts have an order. The dates within a zip are those of the download.
    """
    times = {}
    accounts = set()
    for path in paths:
        stamp = _stamp(path)
        if stamp is None or stamp.time is None:
            return list(paths)
        times[path] = stamp.time
        accounts.add(stamp.account)
    if len(accounts) != 1:
        return list(paths)
    return [path for path in paths if times[path] == max(times.values())]
