"""Each measure as a function of one population's rows. `assets.measures.registry` lists them."""
