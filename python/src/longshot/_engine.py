"""Runs the Java engine as a child process, and serves it until it ends."""

import contextlib
import os
import re
import selectors
import shutil
import signal
import socket
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from ._errors import InputError, LongshotError, ModelError, SetupError
from ._progress import Progress
from ._server import Server
from ._version import VERSION

_BAD_INPUT = 2
_STOPPED = 3

# The engine gives the work in hand 10 seconds to reach a checkpoint.
_GRACE_SECONDS = 15

_LONGEST_SOCKET_PATH = 100


def launcher() -> str:
    named = os.environ.get("LONGSHOT")
    if not named:
        if found := shutil.which(Path(__file__).with_name("engine") / "longshot") or shutil.which("longshot"):
            return str(found)
        raise SetupError(
            "Longshot was not found: this package was installed without its engine. Install the whole wheel, or set the environment "
            "variable LONGSHOT to the path of the script 'longshot' in a checkout or an archive, or put that script on the PATH"
        )
    path = Path(named).expanduser()
    if found := shutil.which(str(path / "longshot" if path.is_dir() else named if path == Path(named) else path)):
        return found
    raise SetupError(f"Longshot was not found: LONGSHOT is '{named}', but it must be the path of the script 'longshot'")


def environment() -> dict[str, str]:
    """That of an engine which ends with this program."""
    options = f"{os.environ.get('LONGSHOT_JAVA_OPTS', '')} -Dlongshot.screen=true -Dlongshot.tied=true -Dlongshot.package={VERSION}"
    return {name: value for name, value in os.environ.items() if name != "LONGSHOT_PYTHON_SOCKET"} | {"LONGSHOT_JAVA_OPTS": options}


def execute(arguments: Sequence[str], configuration: str, server: Server | None, shown: bool) -> None:
    """Runs one command to its end. The configuration goes to its standard input."""
    command = [launcher(), *arguments]
    with contextlib.ExitStack() as sockets, _socket_path() as path, tempfile.TemporaryFile() as given:
        given.write(configuration.encode())
        given.seek(0)
        listener = sockets.enter_context(socket.socket(socket.AF_UNIX))
        listener.bind(path)
        listener.listen(socket.SOMAXCONN)
        variables = environment() | ({"LONGSHOT_PYTHON_SOCKET": path} if server else {})
        progress = Progress(shown)
        # In a session of its own, the engine hears of an interrupt once, from here.
        with subprocess.Popen(
            command, stdin=given, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, env=variables, start_new_session=True
        ) as engine:
            try:
                _attend(engine, listener, sockets, server, progress)
            except BaseException:
                progress.mute()
                # Forks hold the sockets open too.
                if server:
                    server.close()
                _stop(engine, sockets)
                raise
            finally:
                if server:
                    server.close()
                progress.close()
    if engine.returncode not in (0, _STOPPED):
        raise failure(engine.returncode, progress.last_words, server)


def _attend(
    engine: "subprocess.Popen[bytes]",
    listener: socket.socket,
    sockets: contextlib.ExitStack,
    server: Server | None,
    progress: Progress,
) -> None:
    assert engine.stderr is not None
    with selectors.DefaultSelector() as selector:
        selector.register(engine.stderr, selectors.EVENT_READ)
        selector.register(listener, selectors.EVENT_READ)
        while True:
            asking = []
            for key, _ in selector.select():
                if key.fileobj is listener:
                    connection = sockets.enter_context(listener.accept()[0])
                    connection.settimeout(None)
                    selector.register(connection, selectors.EVENT_READ)
                elif isinstance(key.fileobj, socket.socket):
                    asking.append(key.fileobj)
                elif said := os.read(key.fd, 1 << 16):
                    progress.feed(said)
                else:
                    engine.wait()
                    return
            while asking:
                together = [asking.pop() for _ in range(min(len(asking), 1 + (server.spare if server else 0)))]
                for closed in server.serve(together) if server else together:
                    selector.unregister(closed)


def _stop(engine: "subprocess.Popen[bytes]", sockets: contextlib.ExitStack) -> None:
    """Lets the engine save its work. A second interrupt ends it at once."""
    try:
        engine.terminate()
        sockets.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            engine.communicate(timeout=_GRACE_SECONDS)
    finally:
        if engine.poll() is None:
            os.killpg(engine.pid, signal.SIGKILL)


@contextlib.contextmanager
def _socket_path() -> Iterator[str]:
    """A path in a folder that only this user can enter."""
    short = len(os.fsencode(tempfile.gettempdir())) < _LONGEST_SOCKET_PATH - len("/longshot-12345678/socket")
    with tempfile.TemporaryDirectory(prefix="longshot-", dir=None if short else "/tmp") as folder:
        yield os.path.join(folder, "socket")


def failure(code: int, said: str, server: Server | None) -> Exception:
    if server and (own := server.failure_behind(said)):
        return own
    # The configuration was written here, so its lines mean nothing to the user.
    message = re.sub(r"^-:\d+: (system\.type: )?", "", said) or f"Longshot ended with the code {code}, and said nothing"
    if re.search(r"is needed|the build failed|UnsupportedClassVersionError", message) and code != _BAD_INPUT:
        return SetupError(message)
    if re.search(r"Unknown option|Unmatched argument|longshot run \[", message):
        return SetupError("the Longshot that was found is older than this Python package; update it")
    if server and re.match("the simulation blew up|no run of the black box has succeeded", message):
        return ModelError(message)
    return InputError(message) if code == _BAD_INPUT else LongshotError(message)
