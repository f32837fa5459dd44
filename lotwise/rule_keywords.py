"""The rules as keyword arguments, for the Python functions and the commands alike."""

import inspect
from collections.abc import Callable, Collection
from functools import wraps
from typing import Any, TypeVar, cast

from mechanisms.model.rule_kinds import Rule
from mechanisms.model.rules import RULES

_Function = TypeVar("_Function", bound=Callable[..., Any])
_KEYWORD = inspect.Parameter.KEYWORD_ONLY
ALL = tuple(RULES)
ALL_BUT_MECHANISM = tuple(name for name in RULES if name != "mechanism")


def _as_type(rule: Rule) -> Any:
    return rule.kind.holds | None if rule.keyword_default is None else rule.kind.holds


def taking_rules(
    names: Collection[str], annotation: Callable[[Rule], Any] = _as_type
) -> Callable[[_Function], _Function]:
    """Spell a function's `**rules` out as these keywords, and refuse any other."""

    def decorate(function: _Function) -> _Function:
        signature = inspect.signature(function)
        *own, _ = signature.parameters.values()
        first = next(n for n, parameter in enumerate(own) if parameter.kind is _KEYWORD)
        own[first:first] = (
            inspect.Parameter(r.name, _KEYWORD, default=r.keyword_default, annotation=annotation(r))
            for r in map(RULES.__getitem__, names)
        )
        signature = signature.replace(parameters=own)

        @wraps(function)
        def checked(*arguments: Any, **keywords: Any) -> Any:
            if unknown := sorted(keywords.keys() - signature.parameters.keys()):
                raise TypeError(f"{function.__name__}() got an unexpected keyword {unknown[0]!r}")
            return function(*arguments, **keywords)

        vars(checked)["__signature__"] = signature
        return cast(_Function, checked)

    return decorate
