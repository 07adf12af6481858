"""How each pipeline is partitioned and automated. Every `Wiring` and `Extra` here is part of the product."""
