from typing import Annotated

import typer

from app.cli import judging, terminal

cli = typer.Typer(
    help="Sudija, an online judge. Exit status: 0 accepted or fine, 1 rejected or a fault found, "
    "2 unusable arguments or input, 3 judge error.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)

# The service is imported only by its own commands: it would triple the start-up time of the others.


@cli.command()
def serve(
    host: Annotated[str, typer.Option(help="0.0.0.0 serves the local network.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 picks a free one.")] = 8000,
    workers: Annotated[
        int | None,
        typer.Option(min=0, max=256, help="Judging workers. Default: one fewer than the cores, 1 to 4."),
    ] = None,
) -> None:
    """Start the web service with its judging workers."""
    from app.cli import serving

    with terminal.reporting_errors():
        serving.serve(host, port, workers)


@cli.command()
def worker(supervised: Annotated[bool, typer.Option(hidden=True)] = False) -> None:
    """Start one more judging worker for the same database."""
    from app.cli import serving

    with terminal.reporting_errors():
        serving.work(supervised)


users = typer.Typer(help="Manage accounts.", no_args_is_help=True)
cli.add_typer(users, name="users")


@users.command()
def password(username: str) -> None:
    """Give an account a new random password, and print it."""
    from app.cli import serving

    with terminal.reporting_errors():
        serving.reset_password(username)


for command in (judging.judge, judging.check, judging.verify, judging.doctor):
    cli.command()(command)


def main() -> None:
    cli(prog_name="sudija")
