"""The optimizers by name. An entry is a subclass of `Optimizer`."""

OPTIMIZERS = {
    "dcn-thr": "ctrlkit.optimizers.dcn_thr:DiversityNSGA2",
    "single-ea": "ctrlkit.optimizers.single_ea:SingleObjectiveEA",
    "nsga2": "ctrlkit.optimizers.nsga2:NSGA2",
    "ga": "ctrlkit.optimizers.ga:GeneticAlgorithm",
}
