"""Resolves the paths of merge directives to chains of properties."""

from domain.definitions import suggestion
from domain.models.findings import Findings
from domain.models.restrictions import breach_of
from domain.models.syntax import Chain, Definition, Directive, Property


def resolve_directives(definitions: list[Definition], findings: Findings) -> None:
    for definition in definitions:
        for holder in definition.properties:
            for directive in holder.directives:
                _Resolver(holder, directive, findings).resolve()


def report(
    findings: Findings,
    code: str,
    directive: Directive,
    reason: str,
    fix: str,
    is_error: bool = True,
) -> None:
    paths = (".".join(directive.source), ".".join(directive.target))
    findings.add(code, directive.place, f"`{directive}`: {reason}", fix, paths, is_error)


class _Resolver:
    def __init__(self, holder: Property, directive: Directive, findings: Findings) -> None:
        self._holder, self._directive, self._findings = holder, directive, findings

    def resolve(self) -> None:
        holder, directive = self._holder, self._directive
        source = self._source()
        target = self._follow((), directive.target, is_target=True)
        if not source or not target:
            return
        if breach := breach_of(source, target):
            fix = f"change its paths, or remove it and give {holder.name} a `role name`"
            if not breach.is_error:
                fix = f"mark {target[-1].owner.name}.{target[-1].full_name} `is part of identity`"
            report(self._findings, breach.code, directive, breach.reason, fix, breach.is_error)
        if not breach or not breach.is_error:
            directive.source_chain, directive.target_chain = source, target

    def _source(self) -> Chain:
        holder, directive = self._holder, self._directive
        start, *rest = directive.source
        if start in (holder.full_name, holder.name):
            return self._follow((holder.overridden or holder,), tuple(rest))
        reason = f"its source must start with {holder.full_name}, the property that it stands on"
        fix = f"move it to {start}, or start its source with {holder.full_name}"
        report(self._findings, "MERGE_SOURCE_START", directive, reason, fix)
        return ()

    def _follow(self, chain: Chain, names: tuple[str, ...], is_target: bool = False) -> Chain:
        for name in names:
            if chain and chain[-1].is_unresolved:
                break
            scope = chain[-1].target if chain else self._holder.owner
            members = _members_through(chain[-1]) if chain else self._holder.owner.members
            if step := _member_called(name, members):
                chain += (step,)
                continue
            if scope and scope.lacks_base:
                self._directive.is_undecided = True
                return ()
            reason = f"{(scope or chain[-1]).name} has no property {name}"
            fix = suggestion(name, {member.full_name for member in members})
            # MetaEd does not follow a target to its end, and skips that of a common or a choice.
            if is_stale := is_target and (bool(chain) or self._holder.is_group):
                reason += ", so the directive does nothing"
            report(self._findings, "MERGE_PATH_UNKNOWN", self._directive, reason, fix, not is_stale)
            return ()
        if chain[-1].is_unresolved:
            self._directive.is_undecided = True
            return ()
        return chain


def _members_through(step: Property) -> list[Property]:
    return step.members if step.is_reference or step.is_group else []


def _member_called(name: str, members: list[Property]) -> Property | None:
    """A path may leave out a role name where that leaves no doubt."""
    members = [member.overridden or member for member in members]
    if exact := next((member for member in members if member.full_name == name), None):
        return exact
    loose = {
        member
        for member in members
        if name in (member.name, member.renames, member.prefix + member.name)
    }
    return loose.pop() if len(loose) == 1 else None
