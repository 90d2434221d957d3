"""The commands that show results: view and compare."""

import typer

app = typer.Typer()
