"""Sentences that are stored with results, so that a report can be worded later and in any language."""

from typing import Any

Sentence = dict[str, Any]


def sentence(text: str, **values: Any) -> Sentence:
    """An English template with `{name}` fields, and the values that fill them."""
    return {"text": text, "values": values} if values else {"text": text}
