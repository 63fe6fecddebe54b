"""The one error type for a user's mistake, and the wording for unknown names."""

from collections.abc import Iterable
from difflib import get_close_matches

_MOST_LISTED = 12


class CtrlkitError(ValueError):
    """A mistake in what the user gave. The message names the cause and the remedy."""


def suggestion(name: object, known: Iterable[str]) -> str:
    """Return a sentence with the known names nearest to `name`, or with all of them if none is near."""
    names = list(dict.fromkeys(known))
    matches = get_close_matches(str(name).casefold(), {candidate.casefold() for candidate in names}, n=3)
    if nearest := [candidate for match in matches for candidate in names if candidate.casefold() == match]:
        return f"Did you mean {' or '.join(map(repr, nearest))}?"
    if not names:
        return "There are none to choose from."
    more = ", ..." if len(names) > _MOST_LISTED else "."
    return f"Choose from: {', '.join(names[:_MOST_LISTED])}{more}"


def unknown(kind: str, name: object, known: Iterable[str]) -> CtrlkitError:
    """Return the error for a name that is not among the known ones."""
    return CtrlkitError(f"Unknown {kind} {name!r}. {suggestion(name, known)}")
