import pytest

from ctrlkit.core.text_file import FileError
from ctrlkit.fuzzy.loading import parse_rules

# At x = 0.2 and y = 0.6: x is low 0.8 and high 0.2; y is low 0.4 and high 0.6. The first rule is on line 7.
HEAD = """\
inputs:
  x: {terms: [low, high]}
  y: {terms: [low, high]}
outputs:
  z: {terms: [low, high]}
rules:
"""


@pytest.fixture
def text_of():
    """The text of a small file with the given rules, and with `more` lines at its end."""
    return lambda *rules, more="": HEAD + "".join(f"  - {rule}\n" for rule in rules) + more


@pytest.fixture
def errors_of():
    def errors(text):
        with pytest.raises(FileError) as caught:
            parse_rules(text)
        return [remark[1:] for remark in caught.value.remarks]

    return errors
