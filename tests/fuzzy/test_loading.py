import json
import subprocess
import sys

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ctrlkit.core.errors import CtrlkitError
from ctrlkit.core.text_file import FileError
from ctrlkit.core.yaml_file import parse_document
from ctrlkit.fuzzy.loading import load_rules, parse_rules, shipped_folder, shipped_rules
from ctrlkit.fuzzy.schema import json_schema

RULE = "if x is low then z is low"
RICH = """\
version: 1
tnorm: product
inputs:
  x: {normalize: recent-max, terms: {low: {gaussian: [0, 0.2]}, high: {points: [[0, 0], [1, 1]]}}}
  y: {range: [0.1, 10], log: true, terms: {low: {sigmoid: [1, -4]}, high: {bell: [1, 2, 10]}}}
outputs:
  z:
    range: [0.5, 2]
    mode: multiply
    terms: {low: {triangle: [0.5, 0.5, 1]}, high: {trapezoid: [1, 1.5, 2, 2]}}
rules:
  - if not (x is very low or y is high) then z is low with weight 0.5
  - {rows: x, columns: y, output: z, table: {low: [low, high], high: [-, low]}}
"""
BASES = "inputs: {value: {terms: [a, b]}}\noutputs: {step: {range: [-1, 1], terms: [a, b]}}\nbases:\n"


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("gaussian", "gausian", 4, "Did you mean 'gaussian'?"),
        ("[0, 0.2]", "[0, 0]", 4, "width must be above 0"),
        ("[0, 0.2]", "[0, 0.2], constant: 1", 4, "exactly one shape"),
        ("gaussian: [0, 0.2]", "constant: 1", 4, "Only an output's term"),
        ("[1, 1]]", "[1, 2]]", 4, "between 0 and 1"),
        ("recent-max", "recent_max", 4, "Did you mean 'recent-max'?"),
        ("[0.1, 10]", "[0, 10]", 5, "log range lies above 0"),
        ("[1, -4]", "[0, -4]", 5, "must be above 0"),
        ("[1, -4]", "[1, 0]", 5, "not 0"),
        ("[0.5, 2]", "[2, 0.5]", 8, "reversed"),
        ("[0.5, 2]", "[0,5,2]", 8, "decimal comma"),
        ("[0.5, 2]", "[0, 1e300]", 8, "too extreme"),
        ("    range: [0.5, 2]\n", "", 7, "needs a range"),
        ("[0.5, 0.5, 1]", "[1, 0.5, 1]", 10, "rising order"),
        ("[0.5, 0.5, 1]", "[3, 4, 5]", 10, "outside the range"),
        ("triangle: [0.5, 0.5, 1]", "constant: 1", 10, "inference: tsk"),
        ("high: {trap", "LOW: {constant: 1}, high: {trap", 10, "Duplicate name 'LOW'"),
        ("high: {trap", "very high: {triangle: [1, 2, 2]}, high: {trap", 10, "one word"),
        ("high: {trap", "not: {triangle: [1, 2, 2]}, high: {trap", 10, "word of the rule language"),
        ("[low, high]", "[low]", 13, "a cell for each term of 'y': low, high"),
        ("[-, low]", "[-, lwo]", 13, "Did you mean 'low'?"),
        ("output: z", "output: ~", 13, "Unknown output '~'"),
        ("{gaussian: [0, 0.2]}", "[0, 0.2, 1]", 4, "Name the term's shape"),
        ("if not", "if: not", 12, "without colons"),
        ("rows: x", "rows: q", 13, "Unknown input 'q'"),
        ("rules:", "rulse:", 11, "Did you mean 'rules'?"),
        ("tnorm: product", "tnorm: prod", 2, "Did you mean 'product'?"),
        ("  y: {", "  value: {terms: [a, b]}\n  y: {", 5, "goes with the output 'step'"),
        ("outputs:", "outputs:\n  step: {range: [-1, 1], terms: [a, b]}", 7, "no other output"),
    ],
)
def test_a_mistake_is_located_and_spoils_no_other_line(old, new, line, cause, errors_of):
    errors = errors_of(RICH.replace(old, new))
    assert any(found == line and cause in message for found, _, message in errors), errors
    assert {found for found, _, _ in errors} <= {line, line + 2 * ("range:" in old)}


def test_errors_of_every_kind_come_at_once(errors_of):
    text = RICH.replace("tnorm", "tnrom").replace("[0.5, 2]", "[0, 0,5]").replace("very low or y", "lo or w")
    assert [line for line, _, _ in errors_of(text)] == [2, 8, 8, 12, 12]


def test_a_table_is_not_also_blamed_for_being_no_sentence(errors_of):
    assert [message for _, _, message in errors_of(RICH.replace("output: z", "output: "))] == [
        "Expected text for 'output', but found nothing."
    ]


def test_bases_follow_the_terms_of_value(errors_of):
    rule = "[if value is a then step is b]"
    assert parse_rules(f"{BASES}  B: {rule}\n  A: {rule}").bases == ("a", "b")
    assert "Add one for b" in errors_of(f"{BASES}  a: {rule}")[0][2]
    assert "Unknown term 'c'" in errors_of(f"{BASES}  a: {rule}\n  b: {rule}\n  c: {rule}")[0][2]
    assert "not both" in errors_of(f"{BASES}  a: {rule}\n  b: {rule}\nrules: {rule}")[0][2]


def test_other_files_and_names_are_told_apart(errors_of, text_of):
    assert "control file" in errors_of("controllers: []")[0][2]
    assert "no rules" in errors_of(text_of())[0][2]
    with pytest.raises(CtrlkitError, match="Did you mean 'fuzzy-"):
        load_rules("fuzzy_a")


def test_ten_thousand_rules_load_and_one_more_does_not(text_of, errors_of):
    text = text_of(f"&rule {RULE}", *["*rule"] * 9_999)
    assert len(parse_rules(text).base(None).rules) == 10_000
    assert "10,000 rules" in errors_of(f"{text}  - {RULE}")[0][2]
    assert errors_of(text_of(*[RULE] * 20_000))[0][:2] == (10_007, 5)


def test_the_cells_of_tables_count_as_rules(text_of, errors_of):
    table = "&table {rows: x, columns: y, output: z, table: {low: [low, low], high: [low, low]}}"
    assert "10,000 rules" in errors_of(text_of(table, *["*table"] * 2_500))[0][2]


def test_errors_stop_at_a_hundred(text_of, errors_of):
    errors = errors_of(text_of(*["if x is lo then z is low"] * 500))
    assert len(errors) == 101
    assert "Stopped" in errors[-1][2]


def test_saving_keeps_the_comments_and_writes_plain_utf_8(tmp_path):
    text = f"# für später\n{RICH}    # the end\n"
    (tmp_path / "old.yml").write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    load_rules(tmp_path / "old.yml").save(tmp_path / "new.yaml")
    assert (tmp_path / "new.yaml").read_text(encoding="utf-8") == text


def test_the_shipped_schema_is_current_and_fits_the_files():
    shipped = (shipped_folder() / "rules.schema.json").read_text(encoding="utf-8")
    # Renew it with: python -m ctrlkit.fuzzy.schema > rules/rules.schema.json
    assert json.loads(shipped) == json.loads(json_schema())
    validator = jsonschema.Draft202012Validator(json.loads(shipped))
    for text in [RICH, *(load_rules(name).text for name in shipped_rules())]:
        validator.validate(parse_document(text).data())
    for old, new in [("gaussian", "gausian"), ("[0.5, 2]", "[0.5]"), ("multiply", "times")]:
        assert not validator.is_valid(parse_document(RICH.replace(old, new)).data())


def test_listing_the_shipped_files_loads_nothing_heavy():
    code = (
        "import sys, ctrlkit.controllers.fuzzy, ctrlkit.fuzzy.exchange, ctrlkit.fuzzy.loading as loading;"
        "assert 'fuzzy-a' in loading.shipped_rules();"
        "print({'pydantic', 'ruamel.yaml', 'skfuzzy', 'scipy', 'matplotlib', 'numba'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


PIECES = st.sampled_from(
    [
        *"[]{}:,-#&*!|>'\"%?~()\n\t ",
        "0",
        "-1",
        "1e99",
        ".inf",
        "null",
        "true",
        "[]",
        "{}",
        "<<: ",
        "&a ",
        "*a",
        "not ",
    ]
)
EDITS = st.lists(
    st.tuples(st.integers(0, len(RICH)), st.integers(0, 12), PIECES | st.text(max_size=3)), max_size=3
)


def edited(edits):
    text = RICH
    for start, length, piece in edits:
        text = text[:start] + piece + text[start + length :]
    return text


@pytest.mark.filterwarnings("error")
@settings(derandomize=True, deadline=None, max_examples=500)
@given(st.text() | st.lists(PIECES).map("".join) | EDITS.map(edited))
def test_arbitrary_text_gives_a_working_system_or_a_located_error(text):
    try:
        system = parse_rules(text)
    except FileError as error:
        remarks = error.remarks
    else:
        remarks = system.check()
        for name, value in system.infer(dict.fromkeys(system.inputs, 0.4)).items():
            assert value is None or system.outputs[name].low <= value <= system.outputs[name].high
    assert all(1 <= line <= len(text.splitlines()) + 1 and column >= 1 for _, line, column, _ in remarks)
