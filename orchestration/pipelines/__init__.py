"""How each pipeline is partitioned and automated. Each module has one `Wiring`, named as its pipeline."""
