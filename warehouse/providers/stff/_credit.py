"""How HFD asks its monthly births to be cited."""

from warehouse.providers.hfd._names import CITATION, LICENCE
from warehouse.reading.model import Credit

CREDIT = Credit("stff", f"Short-Term Fertility Fluctuations (STFF). {CITATION}", LICENCE)
