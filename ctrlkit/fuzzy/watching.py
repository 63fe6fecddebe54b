"""Notices when a rule file is saved."""

from ctrlkit.core.errors import CtrlkitError
from ctrlkit.fuzzy.loading import load_rules
from ctrlkit.fuzzy.system import RuleSystem


class Watcher:
    """Compares a file's text with what it last saw: time stamps miss a quick second save."""

    def __init__(self) -> None:
        self._seen: str | None = None

    def poll(self, system: RuleSystem) -> RuleSystem | None:
        """Return the file's new system, or `None` if nothing is new. A broken save raises, once."""
        from ctrlkit.core.text_file import read_text
        from ctrlkit.core.yaml_file import Document

        if system.path is None:
            return None
        first = self._seen is None
        try:
            text = read_text(system.path)
        except CtrlkitError as error:
            if self._is_new(str(error)):
                raise
            return None
        if not self._is_new(text):
            return None
        document = Document(text, system.source, system.path)
        return None if first and document.text == system.text else load_rules(document)

    def _is_new(self, sight: str) -> bool:
        is_new, self._seen = sight != self._seen, sight
        return is_new
