"""The mathematics: arrays in, arrays out. Start from `estimators.surface.Surface`."""
