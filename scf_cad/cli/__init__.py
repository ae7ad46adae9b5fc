"""The `scf-cad` command. Each subcommand loads only when it runs."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from scf_cad.cli.console import say
from scf_cad.cli.parser import build_parser
from scf_cad.errors import ScfCadError

INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="scf_cad.ascii")
    try:
        args = build_parser().parse_args(arguments)
        status: int = import_module(f"scf_cad.cli.{args.command}").run(args)
        sys.stdout.flush()
    except ScfCadError as error:
        say(str(error))
        return 2
    except KeyboardInterrupt:
        say("interrupted")
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status
