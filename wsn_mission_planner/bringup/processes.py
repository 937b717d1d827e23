"""Run nodes as child processes that talk to each other only, and never outlive their parent."""

import contextlib
import ctypes
import os
import random
import signal
import socket
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml

from wsn_mission_planner.bringup.node_specs import PACKAGE, NodeSpec

# Higher ids use ports that Linux hands out at random, and lower ones are what people choose.
_DOMAIN_IDS = range(43, 102)
_WAYS_OFF_THE_MACHINE = (
    "ROS_STATIC_PEERS",
    "ROS_DISCOVERY_SERVER",
    "ROS_LOCALHOST_ONLY",
    "FASTRTPS_DEFAULT_PROFILES_FILE",
    "FASTDDS_DEFAULT_PROFILES_FILE",
    "CYCLONEDDS_URI",
)
_PR_SET_PDEATHSIG = 1
_PATIENCE_S = 5.0


class NodeProcesses(contextlib.AbstractContextManager["NodeProcesses"]):
    """Nodes on loopback, in a ROS domain of their own. Their logs and parameters go in `folder`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.running: dict[str, subprocess.Popen[bytes]] = {}
        self.domain_id, self._claim = _claim_domain()
        self.environment = {
            **{key: text for key, text in os.environ.items() if key not in _WAYS_OFF_THE_MACHINE},
            "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST",
            "ROS_DOMAIN_ID": str(self.domain_id),
            "ROS_LOG_DIR": str(folder / "ros"),
            "OPENBLAS_NUM_THREADS": "1",  # idle workers spin, and there is a process a drone
        }

    def start(
        self, node: NodeSpec, *, params_file: Path | None = None, namespace: str = "", **popen: Any
    ) -> "subprocess.Popen[bytes]":
        """Start a node. Call it from a thread that lasts: Linux ends the child with that thread."""
        own_file = self.folder / f"{node.name}.yaml"
        full_name = "/" + f"{namespace}/{node.name}".strip("/")
        own_file.write_text(_parameter_text(full_name, node), encoding="utf-8")
        arguments = ["--ros-args", "-r", f"__node:={node.name}"]
        if namespace:
            arguments += ["-r", f"__ns:=/{namespace.strip('/')}"]
        for path in filter(None, (params_file, own_file if node.parameters else None)):
            arguments += ["--params-file", str(path.absolute())]
        entry = f"from {PACKAGE}.nodes.{node.executable} import main; raise SystemExit(main())"
        # As a script, because `python -c` would import from the user's working folder.
        script = self.folder / f"run_{node.executable}.py"
        if not script.exists():
            script.write_text(entry, encoding="utf-8")
        return self.run(node.name, [sys.executable, str(script), *arguments], **popen)

    def run(self, name: str, command: Sequence[str], **popen: Any) -> "subprocess.Popen[bytes]":
        """Start any program in this domain."""
        with self._log_path(name).open("ab") as log:
            streams: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
            self.running[name] = subprocess.Popen(
                command,
                env=self.environment,
                start_new_session=True,  # Ctrl-C reaches only the parent, which ends them in order
                preexec_fn=_tie_to(os.getpid()),
                **streams | popen,
            )
        return self.running[name]

    def stop(self, *names: str, how: signal.Signals = signal.SIGTERM) -> None:
        """End some processes and wait for them, killing any that will not go."""
        children = [self.running[name] for name in names]
        for child in children:
            child.send_signal(how)
        for name, child in zip(names, children, strict=True):
            try:
                child.wait(_PATIENCE_S)
            except subprocess.TimeoutExpired:
                child.kill()
                child.wait()
            del self.running[name]

    def log(self, name: str) -> str:
        """Return all that a process has printed."""
        return self._log_path(name).read_text(encoding="utf-8", errors="replace")

    def __exit__(self, *_: object) -> None:
        with self._claim:
            self.stop(*self.running)

    def _log_path(self, name: str) -> Path:
        return self.folder / f"{name}.log"


def _parameter_text(full_name: str, node: NodeSpec) -> str:
    """Return a parameter file. ROS reads a bare `y` or `1e3` as other than text, so quote all."""

    class Dumper(yaml.SafeDumper):
        def ignore_aliases(self, data: Any) -> bool:
            return True  # ROS refuses them

    Dumper.add_representer(
        str, lambda dumper, text: dumper.represent_scalar("tag:yaml.org,2002:str", text, style='"')
    )
    document = {full_name: {"ros__parameters": dict(node.parameters)}}
    return yaml.dump(document, Dumper=Dumper, sort_keys=False, allow_unicode=True)


def _claim_domain() -> tuple[int, socket.socket]:
    """Return a domain id that no ROS node here uses, and a socket that holds it until closed."""
    for domain_id in random.SystemRandom().sample(_DOMAIN_IDS, len(_DOMAIN_IDS)):
        first_port = 7400 + 250 * domain_id  # as RTPS lays them out
        claim = socket.socket(socket.AF_INET, socket.SOCK_STREAM)
        try:
            claim.bind(("127.0.0.1", first_port + 249))
            with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as first_participant:
                first_participant.bind(("127.0.0.1", first_port + 10))
        except OSError:
            claim.close()
        else:
            return domain_id, claim
    raise OSError("every ROS domain id that this program may take is in use")


def _tie_to(parent: int) -> Any:
    """Return what a child runs first, so that it ends even if its parent is killed."""
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl

    def tie() -> None:
        prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
        if os.getppid() != parent:
            os._exit(1)

    return tie
