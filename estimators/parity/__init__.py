"""Birth order and parity: fertility tables, tempo by order, and how many children the women of a cohort end with."""
