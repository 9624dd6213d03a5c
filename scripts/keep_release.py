"""Keeps this release's storage and schema as fixtures: `python -m scripts.keep_release VERSION`."""

import asyncio
import gzip
import subprocess
import sys
import tempfile
from pathlib import Path

from app.commands.writing import execute
from app.demo.examples import load_examples
from app.embedded import embedded_postgres, postgres_bin
from app.graphql.schema import schema
from app.service import open_service
from app.settings import Settings
from domain.decisions.commands import Decide, RevokeDecision
from domain.decisions.events import Verdict
from domain.log import Kind
from domain.merges.commands import retire_merge
from domain.sources.commands import DeleteEntities, SetLinks
from domain.sources.refs import SourceRef
from domain.values import decode, encode

_REPOSITORY = Path(__file__).parents[1]
_COMMANDS = """
load_of() { grep -o '"load":[0-9]*' | cut -d: -f2; }
mergelog load entities members examples/club/members.csv --id "Member No" --reason "the autumn list"
mergelog load entities tickets examples/club/tickets.csv --id order
mergelog suggest members tickets | mergelog define merge people -
echo '{"merge": "people", "rule": "learned", "threshold": "auto"}' | mergelog define matcher club -
mergelog match club
mergelog pin people 2 email beatrix@example.net
mergelog revoke $(mergelog pin people 2 city Weirside | load_of)
mergelog split people 2 --group tickets/1
mergelog undo $(mergelog split people 6 --group tickets/10 | load_of)
pair='{"dataset1": "members", "id1": "7", "dataset2": "tickets", "id2": "9", "confidence": 0.5}'
mergelog undo $(echo "$pair" | mergelog load candidates imported - | load_of)
mergelog delete entities members 3 --successor 1
mergelog match club
mergelog retire matcher club --revoke
mergelog load entities mistyped examples/club/members.csv --id "Member No"
mergelog retire dataset mistyped
mergelog load releases trial examples/procurement/footbridge.jsonl
mergelog retire collection trial
mergelog withdraw release procurement ocds-demo01-2025-005 2025-005-planning
mergelog retire merge federal-fires
mergelog retire matcher disaster
mergelog match disaster
"""
_EXPORTS = [
    "records procurement",
    "records procurement --versioned",
    *(f"changes {merge}" for merge in ("customers", "wildfires", "federal-fires", "disasters")),
    *(f"changes {merge}" for merge in ("works", "people")),
    "entities customers --as-of 60",
    "entities people --format csv",
    "candidates club",
    "decisions",
]


async def _write_what_no_command_does(url: str) -> None:
    a, b = SourceRef("crm", "crm-1001"), SourceRef("crm", "crm-1002")
    async with open_service(Settings(), url) as service:
        await load_examples(service)
        decided = await execute(service, Decide(a, b, Verdict.SAME, "a trial", "ann"), "ann")
        await execute(service, RevokeDecision(decided.position, None), "ann")
        await execute(service, SetLinks(a, [b]), "ann")
        await execute(service, Decide(a, b, Verdict.SAME, None, "ann", b), "ann")
        scope = Kind.MERGE.scope("disasters")
        reached = await service.pool.fetchval(
            "SELECT position FROM projections WHERE name = $1", scope
        )
    # With no projection running, the merge is retired as if it had stopped before this delete.
    async with open_service(Settings(), url, projecting=False) as service:
        [line, *_] = (_REPOSITORY / "examples/disasters/pdc.jsonl").read_text().splitlines()
        for command in (
            DeleteEntities("pdc", [decode(line)["_id"]]),
            retire_merge("disasters", reached),
        ):
            await execute(service, command, "ann", wait=False)


def keep(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as data, embedded_postgres(Path(data)) as url:

        def output(*command: str | Path) -> bytes:
            path = f"{Path(sys.executable).parent}:/usr/bin:/bin"
            settings = {"MERGELOG_DATABASE_URL": url, "MERGELOG_ACTOR": "ann", "PATH": path}
            return subprocess.check_output(command, env=settings, cwd=_REPOSITORY)

        asyncio.run(_write_what_no_command_does(url))
        output("bash", "-e", "-o", "pipefail", "-c", _COMMANDS)
        exports = {each: output("mergelog", "export", *each.split()).decode() for each in _EXPORTS}
        digest = decode(output("mergelog", "verify"))["digest"]
        folder.mkdir()
        for name, content in {
            "database.sql": output(postgres_bin() / "pg_dump", "--no-owner", url),
            "log.jsonl": output("mergelog", "export", "log"),
            "expected.json": encode({"digest": digest, "exports": exports}),
        }.items():
            (folder / f"{name}.gz").write_bytes(gzip.compress(content, mtime=0))
    (folder / "schema.graphql").write_text(f"{schema}\n")


if __name__ == "__main__":
    keep(_REPOSITORY / "tests" / "compatibility" / sys.argv[1])
