"""The controllers by the names that a control file gives after `use:`."""

_HOMES = {
    "fuzzy": "fuzzy:Fuzzy",
    "hyper-heuristic": "hyper_heuristic:HyperHeuristic",
    "self-adaptive": "self_adaptive:SelfAdaptive",
    "adaptive-rates": "adaptive_rates:AdaptiveRates",
    "self-adaptive-rates": "self_adaptive_rates:SelfAdaptiveRates",
    "light-self-adaptive-rates": "self_adaptive_rates:LightSelfAdaptiveRates",
    "random-variation": "random_variation:RandomVariation",
    "schedule": "schedule:Schedule",
    "success-rule": "success_rule:SuccessRule",
    "success-history": "success_history:SuccessHistory",
    "bandit": "bandit:Bandit",
    "adaptive-pursuit": "adaptive_pursuit:AdaptivePursuit",
    "rising-pressure": "rising_pressure:RisingPressure",
    "thrifty-rates": "thrifty_rates:ThriftyRates",
    "learned-strength": "learned_strength:LearnedStrength",
    "chain": "combinators:chain",
    "every": "combinators:every",
    "phases": "combinators:phases",
    "when": "combinators:when",
    "smooth": "combinators:smooth",
}

CONTROLLERS = {name: f"ctrlkit.controllers.{home}" for name, home in _HOMES.items()}
