"""Which parameters a preset takes: those that its SPEC names, or else those that suit it."""

from ctrlkit.core.errors import CtrlkitError
from ctrlkit.core.host import Host

Names = tuple[str, ...]


def main(preset: str, host: Host, names: Names) -> Names:
    """Return the names, or else the host's main parameter."""
    found = [name for name in host.parameters if name == host.main_parameter]
    return names or _some(preset, host, found, "main parameter")


def rates(preset: str, host: Host, names: Names) -> Names:
    """Return the names, or else the operators' rates."""
    found = [name for name, parameter in host.parameters.items() if parameter.role == "rate"]
    return names or _some(preset, host, found, "free parameter with the role 'rate'")


def with_a_role(preset: str, host: Host, names: Names) -> Names:
    """Return the names, or else every parameter that has a role."""
    found = [name for name, parameter in host.parameters.items() if parameter.role]
    return names or _some(preset, host, found, "free parameter with a role")


def _some(preset: str, host: Host, found: list[str], wanted: str) -> Names:
    if found:
        return tuple(found)
    remedy = "Leave it out."
    if host.parameters:
        remedy = f"Name one of {', '.join(host.parameters)}, as in {preset}:{next(iter(host.parameters))}."
    raise CtrlkitError(f"{preset} finds nothing to control: {host.name} has no {wanted}. {remedy}")
