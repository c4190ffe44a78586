"""What editors and the manual know about the language: the catalogue of built-in names, and the Pygments lexer."""
