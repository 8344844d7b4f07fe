"""From what a table gives to rates per woman by single completed age."""
