"""The `gsp` command."""

import typer

app = typer.Typer()
