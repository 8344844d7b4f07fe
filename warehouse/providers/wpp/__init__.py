"""The sheets, CSV files and citation of the UN's World Population Prospects."""
