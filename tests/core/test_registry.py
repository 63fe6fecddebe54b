import sys

import pytest

import ctrlkit as ck
from ctrlkit.core import registry

FILES = {
    "toy_catalogue.py": "PRESETS = {'plain': 1, 'late': 'toy_late:VALUE'}",
    "toy_late.py": "VALUE = 2",
    "toy_plugin.py": "VALUE = 3",
    "toy_broken.py": "raise RuntimeError('no licence key')",
    "toy-1.0.dist-info/METADATA": "Metadata-Version: 2.1\nName: toy\nVersion: 1.0",
    "toy-1.0.dist-info/entry_points.txt": """
[ctrlkit.presets]
plugged = toy_plugin:VALUE
plain = toy_plugin:VALUE
broken = toy_broken:VALUE

[ctrlkit.problems]
toy-problem = toy_plugin:VALUE
""",
}


def forget():
    registry._own.cache_clear()
    registry._plugged_in.cache_clear()
    for name in FILES:
        sys.modules.pop(name.removesuffix(".py"), None)


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """A small catalogue of presets, and an installed package that adds to it."""
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(registry._CATALOGUES, "preset", ("toy_catalogue:PRESETS",))
    forget()
    yield
    forget()


@pytest.mark.usefixtures("installed")
class TestWithAPlugIn:
    def test_own_names_come_first_and_listing_loads_nothing(self):
        assert registry.names("preset") == ["plain", "late", "plugged", "broken"]
        assert not {"toy_late", "toy_plugin"} & set(sys.modules)

    def test_a_plug_in_adds_names_and_replaces_none(self):
        assert [registry.find("preset", name) for name in ("plain", "late", "plugged")] == [1, 2, 3]

    def test_each_kind_has_its_own_group(self):
        assert registry.find("problem", "toy-problem") == 3
        assert "toy-problem" not in registry.names("preset")

    def test_own_names_never_wait_for_entry_points(self, monkeypatch):
        monkeypatch.setattr(registry, "entry_points", lambda group: pytest.fail("read the entry points"))
        assert registry.find("preset", "late") == 2

    def test_an_unknown_name_gets_the_nearest(self):
        with pytest.raises(ck.CtrlkitError, match=r"Unknown preset 'pluged'\. Did you mean 'plugged'"):
            registry.find("preset", "pluged")

    def test_a_broken_plug_in_is_named(self):
        with pytest.raises(
            ck.CtrlkitError, match="'broken' could not be loaded from toy_broken:VALUE: no licence"
        ):
            registry.find("preset", "broken")


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        ("problem", "rastrigin"),
        ("optimizer", "dcn-thr"),
        ("controller", "hyper-heuristic"),
        ("preset", "fuzzy-a"),
    ],
)
def test_every_shipped_name_is_found(kind, name):
    assert name in registry.names(kind)
    assert all(registry.find(kind, one) is not None for one in registry.names(kind))
