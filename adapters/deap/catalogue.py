"""The DEAP-backed optimizers by name."""

OPTIMIZERS = {
    "deap-simple": "ctrlkit.adapters.deap.optimizers:Simple",
    "deap-mu-plus-lambda": "ctrlkit.adapters.deap.optimizers:MuPlusLambda",
    "deap-mu-comma-lambda": "ctrlkit.adapters.deap.optimizers:MuCommaLambda",
}
