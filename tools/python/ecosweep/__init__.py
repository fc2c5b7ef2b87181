"""Map where an ecological model ends in extinction, coexistence, bistability or a cycle."""
