"""The tables of `fertempo backtest`."""
