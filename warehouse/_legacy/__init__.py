"""The readers of earlier releases, frozen. They serve released import paths and the upgrade of older homes."""
