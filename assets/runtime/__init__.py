"""How a run is carried out: its resources, the IO manager, mapping, and the plan of an update."""
