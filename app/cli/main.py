import typer

from app.cli import judging

cli = typer.Typer(
    help="Sudija, an online judge. Exit status: 0 accepted or fine, 1 rejected or a fault found, "
    "2 unusable arguments or input, 3 judge error.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (judging.judge, judging.check, judging.verify, judging.doctor):
    cli.command()(command)


def main() -> None:
    cli(prog_name="sudija")
