"""How Eurostat asks to be cited."""

from warehouse.reading.model import Credit


def credit_of(dataset: str | None) -> Credit:
    """The credit for the table of that online data code, or for any."""
    return Credit(
        "eurostat",
        f"Source: Eurostat{f' (online data code {dataset})' if dataset else ''}, ec.europa.eu/eurostat. The figures "
        "were converted, and the measures computed, with fertempo; Eurostat is not responsible for these changes.",
        "reuse with acknowledgement and a note of changes; data of countries outside the EU, EFTA and the candidate "
        "countries only non-commercially",
    )


CREDIT = credit_of(None)
