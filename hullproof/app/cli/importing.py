"""The commands that bring a user's files in."""

import typer

app = typer.Typer()
