"""The mathematics: arrays in, arrays out. Start from `estimators.surface.Surface`."""

import fertempo_paths  # noqa: F401 (it keeps the released import paths working)
