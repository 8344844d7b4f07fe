"""HFD's monthly births: the Short-Term Fertility Fluctuations series."""
