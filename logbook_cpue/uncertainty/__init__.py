"""How far to trust an index: the bootstrap, the retrospective and the sensitivities, which rerun the pipeline."""
