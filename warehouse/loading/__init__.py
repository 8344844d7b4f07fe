"""A request, the inbox, taking files in, and what the user is told about them."""
