"""The commands on many designs at once."""

import typer

app = typer.Typer()
