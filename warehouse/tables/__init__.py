"""Every table and view, declared once as data. `warehouse.tables.registry` lists them."""
