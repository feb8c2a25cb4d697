"""What the `gsp` commands do. Each takes its flags, does its work and returns an exit code.

`gsp --help` loads `app`, `flags` and `process`, so those three import only typer and the standard
library.
"""
