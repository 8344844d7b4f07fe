"""How the UN asks to be cited."""

from warehouse.reading.model import Credit


def credit_of(revision: int | None) -> Credit:
    """The credit for the revision of that year, or for one that the file does not name."""
    year, edition = (f" ({revision})", f" {revision}") if revision else ("", "")
    return Credit(
        "wpp",
        f"United Nations, Department of Economic and Social Affairs, Population Division{year}. "
        f"World Population Prospects{edition}.",
        "CC BY 3.0 IGO",
    )


CREDIT = credit_of(None)
