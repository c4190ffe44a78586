"""`lplus view`: a model in a browser. Nothing is imported here, since some parts serve without viser."""
