"""The one error type for a user's mistake, and the wording for unknown names."""

from collections.abc import Iterable
from difflib import get_close_matches

_MOST_LISTED = 12


class CtrlkitError(ValueError):
    """A mistake in what the user gave. The message names the cause and the remedy."""


def suggestion(name: object, known: Iterable[str]) -> str:
    """Return a sentence with the known names nearest to `name`, or with all of them if none is near."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    nearest = get_close_matches(str(name).casefold(), by_folded, n=3)
    if nearest:
        return f"Did you mean {' or '.join(repr(by_folded[match]) for match in nearest)}?"
    if not by_folded:
        return "There are none to choose from."
    names = list(by_folded.values())
    more = ", ..." if len(names) > _MOST_LISTED else "."
    return f"Choose from: {', '.join(names[:_MOST_LISTED])}{more}"


def unknown(kind: str, name: object, known: Iterable[str]) -> CtrlkitError:
    """Return the error for a name that is not among the known ones."""
    return CtrlkitError(f"Unknown {kind} {name!r}. {suggestion(name, known)}")
