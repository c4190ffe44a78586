"""The syntax tree to the typed program: names, types, overloads, templates and lifetimes."""
