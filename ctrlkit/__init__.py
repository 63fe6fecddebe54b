"""Parameter control for evolutionary algorithms."""

import pkgutil
from importlib import import_module
from typing import Any

# In a checkout's root this folder hides the installed one, which alone holds `adapters` and `rules`.
__path__ = pkgutil.extend_path(__path__, __name__)

_HOMES = {
    "CtrlkitError": "core.errors",
    "Real": "core.parameters",
    "Integer": "core.parameters",
    "Choice": "core.parameters",
    "SearchState": "core.state",
    "Controller": "core.controller",
    "Control": "core.control",
    "Trials": "core.trials",
    "Credit": "core.credit",
    "Trace": "core.trace",
    "load_rules": "fuzzy.loading",
    "Fuzzy": "controllers.fuzzy",
    "HyperHeuristic": "controllers.hyper_heuristic",
    "SelfAdaptive": "controllers.self_adaptive",
    "AdaptiveRates": "controllers.adaptive_rates",
    "SelfAdaptiveRates": "controllers.self_adaptive_rates",
    "LightSelfAdaptiveRates": "controllers.self_adaptive_rates",
    "RandomVariation": "controllers.random_variation",
    "Schedule": "controllers.schedule",
    "SuccessRule": "controllers.success_rule",
    "SuccessHistory": "controllers.success_history",
    "Bandit": "controllers.bandit",
    "AdaptivePursuit": "controllers.adaptive_pursuit",
    "chain": "controllers.combinators",
    "every": "controllers.combinators",
    "phases": "controllers.combinators",
    "when": "controllers.combinators",
    "smooth": "controllers.combinators",
    "problem": "problems.catalogue",
    "minimize": "optimizers.minimize",
    "Optimizer": "optimizers.optimizer",
    "Hook": "optimizers.hooks",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'ctrlkit' has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(f"ctrlkit.{_HOMES[name]}"), name)
    return value
