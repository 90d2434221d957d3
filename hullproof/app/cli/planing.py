"""The commands on planing hulls: planing and concept."""

import typer

app = typer.Typer()
