import io

import pytest
from typer.testing import CliRunner

from drcaputo.cli.app import app
from drcaputo.cli.messages import UserError
from drcaputo.cli.options import ReadOptions
from drcaputo.cli.reading import read_recording


@pytest.fixture(scope="session")
def read():
    """Read text or bytes as the commands do."""

    def read(content, **options):
        data = content.encode() if isinstance(content, str) else content
        return read_recording(io.BytesIO(data), ReadOptions(**options))

    return read


@pytest.fixture(scope="session")
def refusal(read):
    """Return the message with which some content is refused."""

    def refusal(content, **options):
        with pytest.raises(UserError) as caught:
            read(content, **options)
        return str(caught.value)

    return refusal


@pytest.fixture(scope="session")
def cli():
    """Run the application in this process, and let any crash through."""

    def cli(*arguments, stdin=None):
        words = [str(argument) for argument in arguments]
        return CliRunner().invoke(app, words, input=stdin, catch_exceptions=False)

    return cli
