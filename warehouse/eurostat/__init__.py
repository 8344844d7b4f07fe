"""What is Eurostat's own: its codes, its forms of file, its client, and how it asks to be cited."""

from warehouse.reading.model import Credit

CREDIT = Credit(
    "eurostat",
    "Source: Eurostat, https://ec.europa.eu/eurostat. The rates were converted, and the measures computed, with "
    "fertempo; Eurostat is not responsible for these changes.",
    "reuse with acknowledgement and a note of changes; data of countries outside the EU, EFTA and the candidate "
    "countries only non-commercially",
)
