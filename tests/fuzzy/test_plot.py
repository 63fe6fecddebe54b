import io

import pytest

from ctrlkit.fuzzy.loading import load_rules, parse_rules


def test_the_surface_is_what_the_rules_infer_and_gaps_are_left_open(text_of):
    system = parse_rules(text_of("if x is low and y is high then z is high", more="inference: tsk"))
    surface = next(axes for axes in system.plot().axes if axes.get_title() == "z")
    values = surface.collections[0].get_array()
    assert (surface.get_xlabel(), surface.get_ylabel()) == ("x", "y")
    assert values[-1, 0] == 1
    assert values.mask[0, :].all()
    assert values.mask[:, -1].all()


def test_holding_an_input_leaves_a_curve(text_of):
    rules = "if x is low then z is low", "if x is high and y is high then z is high"
    figure = parse_rules(text_of(*rules, more="inference: tsk")).plot({"Y": 1})
    (line,) = figure.axes[-1].lines
    assert line.get_ydata() == pytest.approx(line.get_xdata())


def test_each_base_has_a_panel_unless_one_is_named():
    system = load_rules("fuzzy-a")
    held = {"improvement": 0, "diversity": 0}
    assert sum("base" in axes.get_title() for axes in system.plot(held).axes) == 7
    assert sum("base" in axes.get_title() for axes in system.plot(held, base="M").axes) == 1


def test_names_are_not_read_as_mathtext(text_of):
    figure = parse_rules(text_of("if x is low then z is low").replace("low", "$^^$"), "$_$.yaml").plot()
    figure.savefig(io.BytesIO())
    assert figure.axes[0].texts[0].get_text() == r"\$^^\$"
